//! One row of a table, or one call's arguments, as a step.

use super::File;
use super::expression::Value;
use super::outline::Member;
use super::tokens::Node;
use crate::program::Action;
use crate::script::entries::{Entries, byte, wait};
use crate::script::name::{Name, Role};
use crate::script::widths;

/// A row's members, or a call's arguments.
pub(super) type Row<'n, 'a> = Vec<&'n [Node<'a>]>;

/// Splits `.reg = 3`, `reg=3` or `"reg": 3` into its label and its value.
pub(super) fn labelled<'n, 'a>(member: &'n [Node<'a>]) -> (Option<&'a str>, &'n [Node<'a>]) {
    match member {
        [_, name, equals, value @ ..] | [name, equals, value @ ..] if equals.text == "=" => {
            (Some(name.text), value)
        }
        [key, colon, value @ ..] if key.is_string() && colon.text == ":" => (Some(key.text), value),
        _ => (None, member),
    }
}

/// The role of each of `members`, if their names tell the register and the value.
pub(super) fn roles(members: &[Member]) -> Option<Vec<Role>> {
    let mut roles: Vec<_> = members.iter().map(|member| member.role()).collect();
    match roles[..] {
        [Role::Value, Role::Other] | [Role::Other, Role::Register] => {
            roles = vec![Role::Value, Role::Register];
        }
        [Role::Register | Role::Device, Role::Other | Role::Value] | [Role::Other, Role::Value] => {
            roles = vec![Role::Register, Role::Value];
        }
        _ => {}
    }
    // Beside a register, an address is the device's.
    if roles.iter().filter(|&&role| role == Role::Register).count() == 2 {
        let is_address = |member: &Member| Name::new(member.name).without(&[]).starts_with("addr");
        roles[members.iter().position(is_address)?] = Role::Device;
    }
    let has_value = roles.contains(&Role::Value) || roles.contains(&Role::High);
    (roles.contains(&Role::Register) && has_value).then_some(roles)
}

impl<'a> File<'a> {
    pub(super) fn row(
        &self,
        line: usize,
        row: &Row<'_, 'a>,
        members: Option<&[Member<'a>]>,
        has_device: bool,
        entries: &mut Entries,
    ) -> Result<(), String> {
        let member = |(at, nodes): (usize, &&[Node<'a>])| match (labelled(nodes).0, members) {
            (Some(name), _) => Some(Member { name, bits: None }),
            (None, members) => members?.get(at).copied(),
        };
        let named: Option<Vec<_>> = row.iter().enumerate().map(member).collect();
        let values: Row = row.iter().map(|member| labelled(member).1).collect();
        let Some(roles) = named.as_deref().and_then(roles) else {
            let sizes =
                |members: &[Member]| members.iter().map(|it| it.bits).eq([Some(16), Some(8)]);
            let is_narrow = self.sensor.register_address_bytes() == 1;
            if named.is_some_and(|named| named.len() > 2 || (sizes(&named) && is_narrow)) {
                return Err("name the members, as reg and value: their order cannot be told".into());
            }
            return self.unnamed(line, &values, has_device, entries);
        };
        for (role, nodes) in roles.iter().zip(&values) {
            use Role::*;
            let is_idle =
                nodes.iter().all(Node::is_string) || self.constants.number(nodes) == Ok(0);
            if matches!(role, Bits | Access | Kind | Enable | Unusable | Traffic)
                || (*role == Other && !is_idle)
            {
                return Err("a member of this row may change what it does; remove it".to_owned());
            }
        }
        self.write(line, &roles.into_iter().zip(values).collect::<Vec<_>>(), entries)
    }

    /// Members that only their places tell apart.
    pub(super) fn unnamed(
        &self,
        line: usize,
        row: &[&[Node<'a>]],
        has_device: bool,
        entries: &mut Entries,
    ) -> Result<(), String> {
        let is_remark = |nodes: &[Node]| matches!(nodes, [only] if only.is_string());
        match *row {
            [register, value] => {
                return self.write(
                    line,
                    &[(Role::Register, register), (Role::Value, value)],
                    entries,
                );
            }
            [ref rest @ .., last] if is_remark(last) => {
                return self.unnamed(line, rest, has_device, entries);
            }
            [device, ref rest @ ..] if has_device => {
                entries.device(self.constants.number(device)?)?;
                return self.unnamed(line, rest, false, entries);
            }
            _ => {}
        }
        let values = row.iter().map(|nodes| self.constants.value(nodes));
        let values = values.collect::<Result<Vec<Value>, _>>()?;
        let most = 2 + usize::from(self.sensor.register_address_bytes());
        if !(3..=most).contains(&values.len()) || values[1..].iter().any(|it| it.bits != Some(8)) {
            return Err("an entry must be {address, value} or {address, 0x01, 0x2C}, unless the \
                        file's own struct or function names its parts"
                .to_owned());
        }
        let bytes = values.iter().map(|value| byte(value.number));
        entries.transfer(line, &bytes.collect::<Result<Vec<_>, _>>()?)
    }

    /// A write, or a wait if a mark such as `WAIT_MS` stands for the register.
    pub(super) fn write(
        &self,
        line: usize,
        members: &[(Role, &[Node<'a>])],
        entries: &mut Entries,
    ) -> Result<(), String> {
        let of = |role| members.iter().find(|member| member.0 == role).map(|member| member.1);
        if let (Some(mark @ [only]), Some(count)) = (of(Role::Register), of(Role::Value)) {
            let name = Name::new(only.text);
            // As `SHUTTER_DELAY` is.
            let is_register = matches!(self.constants.number(mark), Ok(0x01..0xF0 | 0x100..0xFF00));
            let is_missing = self.constants.number(mark).is_err() && name.has(&["shutter", "clk"]);
            if name.is_pause() && (name.unit().is_some() || !(is_register || is_missing)) {
                let count = self.constants.number(count)? as f64;
                return entries.push(line, wait(count, name.unit_of_row()?)?);
            }
        }
        let counted = members.iter().filter(|member| member.0 != Role::Other);
        let numbers = counted.map(|&(role, nodes)| Ok((role, self.constants.number(nodes)?)));
        entries.add(line, &numbers.collect::<Result<Vec<_>, String>>()?)?;
        let bits = of(Role::Value).and_then(|value| self.constants.value(value).ok()?.bits);
        if let Some(Action::Write { register, .. }) =
            entries.found.steps.last().map(|it| &it.action)
            && bits == Some(8)
            && of(Role::Width).is_none()
        {
            entries.found.doubts.extend(widths::doubt(self.sensor, line, *register));
        }
        Ok(())
    }
}
