# For Vivado, which derives the MMCM's clocks itself. Read this file after the one with your own clocks.
# It takes the ports of your top level to have the names of the module's pins.

# Your own clocks. Leave out one that is not a pin of this name, and constrain it where it is made.
create_clock -name {clock} -period {period} [get_ports {{clock}}]

# The clock that the sensor sends.
create_clock -name {sent_clock} -period {period} [get_ports {{sent_clock}}]

# The bus changes between these times after the edge that takes it.
set_input_delay -clock {strobe}{clock_fall} -min {hold} [get_ports {{input}}]
set_input_delay -clock {strobe}{clock_fall} -max {settled} [get_ports {{input}}]

# The pair has no fixed phase: the gateware finds it.
set_false_path -from [get_ports {{wire}_p}]

set_property -dict {IOSTANDARD LVDS_25 DIFF_TERM TRUE} [get_ports {{pair}_p {pair}_n}]

{crossings}

# The pins to place.
# set_property PACKAGE_PIN ? [get_ports {{pair}_p}]
# set_property -dict {PACKAGE_PIN ? IOSTANDARD LVCMOS33} [get_ports {{pin}}]
