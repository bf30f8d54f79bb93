\ Which of four plants to open (open_i), and which plant serves each customer (serve_i_j).
\ The data are made up. This file comes from:
\ adaptive generate plant-location --n 4 --seed 1
\Problem name: plant-location-4
Minimize
 objective: 114 open_1 + 147 open_2 + 84 open_3 + 115 open_4 + 166 serve_1_1 + 144 serve_2_1
   + 118 serve_3_1 + 190 serve_4_1 + 164 serve_1_2 + 40 serve_2_2 + 70 serve_3_2 + 82 serve_4_2
   + 106 serve_1_3 + 26 serve_2_3 + 53 serve_3_3 + 80 serve_4_3 + 35 serve_1_4 + 57 serve_2_4
   + 29 serve_3_4 + 23 serve_4_4 + 15 serve_1_5 + 88 serve_2_5 + 57 serve_3_5 + 46 serve_4_5
   + 226 serve_1_6 + 54 serve_2_6 + 118 serve_3_6 + 162 serve_4_6 + 66 serve_1_7 + 160 serve_2_7
   + 98 serve_3_7 + 136 serve_4_7 + 94 serve_1_8 + 23 serve_2_8 + 46 serve_3_8 + 51 serve_4_8
Subject To
 needs_1_1: - open_1 + serve_1_1 <= 0
 needs_2_1: - open_2 + serve_2_1 <= 0
 needs_3_1: - open_3 + serve_3_1 <= 0
 needs_4_1: - open_4 + serve_4_1 <= 0
 demand_1: serve_1_1 + serve_2_1 + serve_3_1 + serve_4_1 = 1
 needs_1_2: - open_1 + serve_1_2 <= 0
 needs_2_2: - open_2 + serve_2_2 <= 0
 needs_3_2: - open_3 + serve_3_2 <= 0
 needs_4_2: - open_4 + serve_4_2 <= 0
 demand_2: serve_1_2 + serve_2_2 + serve_3_2 + serve_4_2 = 1
 needs_1_3: - open_1 + serve_1_3 <= 0
 needs_2_3: - open_2 + serve_2_3 <= 0
 needs_3_3: - open_3 + serve_3_3 <= 0
 needs_4_3: - open_4 + serve_4_3 <= 0
 demand_3: serve_1_3 + serve_2_3 + serve_3_3 + serve_4_3 = 1
 needs_1_4: - open_1 + serve_1_4 <= 0
 needs_2_4: - open_2 + serve_2_4 <= 0
 needs_3_4: - open_3 + serve_3_4 <= 0
 needs_4_4: - open_4 + serve_4_4 <= 0
 demand_4: serve_1_4 + serve_2_4 + serve_3_4 + serve_4_4 = 1
 needs_1_5: - open_1 + serve_1_5 <= 0
 needs_2_5: - open_2 + serve_2_5 <= 0
 needs_3_5: - open_3 + serve_3_5 <= 0
 needs_4_5: - open_4 + serve_4_5 <= 0
 demand_5: serve_1_5 + serve_2_5 + serve_3_5 + serve_4_5 = 1
 needs_1_6: - open_1 + serve_1_6 <= 0
 needs_2_6: - open_2 + serve_2_6 <= 0
 needs_3_6: - open_3 + serve_3_6 <= 0
 needs_4_6: - open_4 + serve_4_6 <= 0
 demand_6: serve_1_6 + serve_2_6 + serve_3_6 + serve_4_6 = 1
 needs_1_7: - open_1 + serve_1_7 <= 0
 needs_2_7: - open_2 + serve_2_7 <= 0
 needs_3_7: - open_3 + serve_3_7 <= 0
 needs_4_7: - open_4 + serve_4_7 <= 0
 demand_7: serve_1_7 + serve_2_7 + serve_3_7 + serve_4_7 = 1
 needs_1_8: - open_1 + serve_1_8 <= 0
 needs_2_8: - open_2 + serve_2_8 <= 0
 needs_3_8: - open_3 + serve_3_8 <= 0
 needs_4_8: - open_4 + serve_4_8 <= 0
 demand_8: serve_1_8 + serve_2_8 + serve_3_8 + serve_4_8 = 1
Bounds
 0 <= open_1 <= 1
 0 <= open_2 <= 1
 0 <= open_3 <= 1
 0 <= open_4 <= 1
Generals
 open_1
 open_2
 open_3
 open_4
End
