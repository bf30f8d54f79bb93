\ The other files are what CPLEX, glpsol 5.0 and lp_solve 5.5.2.5 wrote for this model.
Maximize
 gain: 7 B + 6 a_name_that_is_too_long_for_its_field + 4.5 twelve_chars - z
Subject To
 a_row_with_a_long_name: 3 B + 2 a_name_that_is_too_long_for_its_field + 2 twelve_chars <= 11
 room: twelve_chars <= 1.5
 debt: 4 z >= -1
Bounds
 B <= 1
 z free
Generals
 B a_name_that_is_too_long_for_its_field
End
