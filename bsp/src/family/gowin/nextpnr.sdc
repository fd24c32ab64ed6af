# For nextpnr-himbaechel, which takes nothing but clocks and derives none.
# It takes the module's instance to be u_{module} in your top level, as in the .veo file.

create_clock -period {link_period} [get_nets {u_{module}.link_clock}]
create_clock -period {clock_period} [get_nets {u_{module}.clock}]
