//! Makes the registers' gateware and their table from one list.

/// What software can do with a register.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::cores::axi) enum Access {
    /// Read it. That changes nothing.
    Reading,
    /// Write it and read it back. It is 0 after a reset.
    Setting,
    /// Write it, which does something once. It reads as 0.
    Command,
}

pub(in crate::cores::axi) struct Register {
    pub name: &'static str,
    pub offset: u32,
    pub access: Access,
    /// The field that makes a write fail while it is set.
    pub unless: Option<&'static str>,
    pub fields: &'static [Field],
}

pub(in crate::cores::axi) struct Field {
    pub name: &'static str,
    pub low: u32,
    pub bits: u32,
    pub meaning: &'static str,
}

/// The type of a field's port.
macro_rules! carrier {
    (1) => { Bit };
    ($bits:tt) => { Bits<$bits> };
}

/// One entry of the table.
macro_rules! register {
    ($access:ident $name:ident $offset:tt $($unless:ident)? {
        $($field:ident $low:tt $bits:tt $($meaning:literal)+;)+
    }) => {
        Register {
            name: stringify!($name),
            offset: $offset,
            access: Access::$access,
            unless: [$(stringify!($unless))?].first().copied(),
            fields: &[$(Field {
                name: stringify!($field),
                low: $low,
                bits: $bits,
                meaning: concat!($($meaning),+),
            }),+],
        }
    };
}

/// Declares the block `RegisterFile`, which has a port for each field, and `table`, which lists them.
/// A field is `name: lowest bit, bits`. A command has a port of its own name too, which is high on
/// the clock of its write.
macro_rules! registers {
    (
        readings { $($reading:ident @ $r_offset:tt {
            $($(#[doc = $r_doc:tt])+ $r_field:ident: $r_low:tt, $r_bits:tt;)+
        })+ }
        settings { $($setting:ident @ $s_offset:tt $(unless $s_unless:ident)? {
            $($(#[doc = $s_doc:tt])+ $s_field:ident: $s_low:tt, $s_bits:tt;)+
        })+ }
        commands { $($command:ident @ $c_offset:tt $(unless $c_unless:ident)? {
            $($(#[doc = $c_doc:tt])+ $c_field:ident: $c_low:tt, $c_bits:tt;)+
        })+ }
    ) => {
        /// Every register, by its offset.
        pub(super) fn table() -> Vec<Register> {
            let mut all = vec![
                $(register!(Reading $reading $r_offset {
                    $($r_field $r_low $r_bits $($r_doc)+;)+
                }),)+
                $(register!(Setting $setting $s_offset $($s_unless)? {
                    $($s_field $s_low $s_bits $($s_doc)+;)+
                }),)+
                $(register!(Command $command $c_offset $($c_unless)? {
                    $($c_field $c_low $c_bits $($c_doc)+;)+
                }),)+
            ];
            all.sort_by_key(|register| register.offset);
            all
        }

        /// The registers that software sees, with a port for each of their fields.
        #[derive(LazyBlock, Default)]
        pub(super) struct RegisterFile {
            pub clock: Signal<In, Clock>,
            pub reset: Signal<In, Bit>,
            pub writes: Signal<In, Bit>,
            pub write_offset: Signal<In, Bits<8>>,
            pub write_word: Signal<In, Bits<32>>,
            pub refuses: Signal<Out, Bit>,
            pub read_offset: Signal<In, Bits<8>>,
            pub read_word: Signal<Out, Bits<32>>,
            $($($(#[doc = $r_doc])+ pub $r_field: Signal<In, carrier!($r_bits)>,)+)+
            $($($(#[doc = $s_doc])+ pub $s_field: Signal<Out, carrier!($s_bits)>,)+)+
            $(
                pub $command: Signal<Out, Bit>,
                $($(#[doc = $c_doc])+ pub $c_field: Signal<Out, carrier!($c_bits)>,)+
            )+
            $($setting: DFF<Bits<32>>,)+
            takes: Signal<Local, Bit>,
        }

        // A field of one bit needs the conversions that a wider one does not.
        #[allow(clippy::useless_conversion)]
        impl Logic for RegisterFile {
            #[hdl_gen]
            fn update(&mut self) {
                dff_setup!(self, clock, $($setting),+);
                match self.write_offset.val().index() {
                    $($($s_offset => self.refuses.next = self.$s_unless.val(),)?)+
                    $($($c_offset => self.refuses.next = self.$c_unless.val(),)?)+
                    _ => self.refuses.next = false,
                }
                self.takes.next = self.writes.val() & !self.refuses.val();
                $(
                    if self.takes.val() & (self.write_offset.val() == $s_offset) {
                        self.$setting.d.next = self.write_word.val();
                    }
                    if self.reset.val() {
                        self.$setting.d.next = 0.into();
                    }
                    $(self.$s_field.next =
                        self.$setting.q.val().get_bits::<$s_bits>($s_low).into();)+
                )+
                $(
                    self.$command.next = self.takes.val() & (self.write_offset.val() == $c_offset);
                    $(self.$c_field.next =
                        self.write_word.val().get_bits::<$c_bits>($c_low).into();)+
                )+
                match self.read_offset.val().index() {
                    $($r_offset => self.read_word.next =
                        $((bit_cast::<32, $r_bits>(self.$r_field.val().into()) << $r_low))|+,)+
                    $($s_offset => self.read_word.next =
                        $((bit_cast::<32, $s_bits>(self.$s_field.val().into()) << $s_low))|+,)+
                    _ => self.read_word.next = 0.into(),
                }
            }
        }
    };
}

pub(super) use {carrier, register, registers};
