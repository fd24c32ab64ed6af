# For Lattice's own tools, which derive the PLL's clock themselves.
# It takes the ports of your top level to have the names of the module's pins.

# Your own clocks. Leave out one that is not a pin of this name, and constrain it where it is made.
create_clock -name {clock} -period {period} [get_ports {{clock}}]

# The clock that the sensor sends.
create_clock -name {sent_clock} -period {period} [get_ports {{sent_clock}}]

# The bus changes between these times after the edge that takes it.
set_input_delay -clock {strobe}{clock_fall} -min {hold} [get_ports {{input}}]
set_input_delay -clock {strobe}{clock_fall} -max {settled} [get_ports {{input}}]

# Every clock crossing ends at a flip-flop named "metastable". The bits of a Gray count must reach
# theirs within one period of the sending clock, which 4 ns meets up to 250 MHz.
set_max_delay -to [get_cells {*metastable*}] 4.0
