\ Sugar beet goes from farms to mills, directly or through depots that may be opened and extended.
\ The data are made up. This file comes from:
\ adaptive generate depot-location --n 2 --seed 1
\Problem name: depot-location-2
Minimize
 objective: 88 store_1_1 + 128 store_1_2 + 94 direct_1_1 + 126 direct_1_2 + 116 store_2_1
   + 150 store_2_2 + 84 direct_2_1 + 108 direct_2_2 + 58 store_3_1 + 106 store_3_2 + 16 direct_3_1
   + 70 direct_3_2 + 116 store_4_1 + 170 store_4_2 + 74 direct_4_1 + 142 direct_4_2 + 42 store_5_2
   + 84 store_5_1 + 52 direct_5_2 + 118 direct_5_1 + 126 store_6_1 + 168 store_6_2 + 82 direct_6_1
   + 130 direct_6_2 + 140 store_7_1 + 156 store_7_2 + 118 direct_7_2 + 120 direct_7_1 + 78 store_8_1
   + 132 store_8_2 + 48 direct_8_1 + 108 direct_8_2 + 106 store_9_1 + 152 store_9_2 + 102 direct_9_1
   + 144 direct_9_2 + 160 store_10_1 + 180 store_10_2 + 134 direct_10_1 + 142 direct_10_2
   + 48 store_11_1 + 66 store_11_2 + 76 direct_11_2 + 84 direct_11_1 + 146 store_12_1
   + 186 store_12_2 + 104 direct_12_1 + 146 direct_12_2 + 4134 open_1 + 1437 extend_1 + 28 ship_1_1
   + 24 ship_1_2 + 33 extra_1_1 + 29 extra_1_2 + 4490 open_2 + 1170 extend_2 + 54 ship_2_1
   + 25 ship_2_2 + 59 extra_2_1 + 30 extra_2_2
Subject To
 crop_1: store_1_1 + store_1_2 + direct_1_1 + direct_1_2 = 36
 crop_2: store_2_1 + store_2_2 + direct_2_1 + direct_2_2 = 56
 crop_3: store_3_1 + store_3_2 + direct_3_1 + direct_3_2 = 42
 crop_4: store_4_1 + store_4_2 + direct_4_1 + direct_4_2 = 20
 crop_5: store_5_2 + store_5_1 + direct_5_2 + direct_5_1 = 88
 crop_6: store_6_1 + store_6_2 + direct_6_1 + direct_6_2 = 64
 crop_7: store_7_1 + store_7_2 + direct_7_2 + direct_7_1 = 72
 crop_8: store_8_1 + store_8_2 + direct_8_1 + direct_8_2 = 34
 crop_9: store_9_1 + store_9_2 + direct_9_1 + direct_9_2 = 100
 crop_10: store_10_1 + store_10_2 + direct_10_1 + direct_10_2 = 90
 crop_11: store_11_1 + store_11_2 + direct_11_2 + direct_11_1 = 28
 crop_12: store_12_1 + store_12_2 + direct_12_1 + direct_12_2 = 46
 balance_1: store_1_1 + store_2_1 + store_3_1 + store_4_1 + store_5_1 + store_6_1 + store_7_1
   + store_8_1 + store_9_1 + store_10_1 + store_11_1 + store_12_1 - ship_1_1 - ship_1_2 - extra_1_1
   - extra_1_2 = 0
 least_1: - 100 open_1 - 321 extend_1 + ship_1_1 + ship_1_2 >= 0
 basic_1: - 421 open_1 + ship_1_1 + ship_1_2 <= 0
 extension_1: - 210 extend_1 + extra_1_1 + extra_1_2 <= 0
 balance_2: store_1_2 + store_2_2 + store_3_2 + store_4_2 + store_5_2 + store_6_2 + store_7_2
   + store_8_2 + store_9_2 + store_10_2 + store_11_2 + store_12_2 - ship_2_1 - ship_2_2 - extra_2_1
   - extra_2_2 = 0
 least_2: - 44 open_2 - 227 extend_2 + ship_2_1 + ship_2_2 >= 0
 basic_2: - 271 open_2 + ship_2_1 + ship_2_2 <= 0
 extension_2: - 135 extend_2 + extra_2_1 + extra_2_2 <= 0
 collection_1: direct_1_1 + direct_2_1 + direct_3_1 + direct_4_1 + direct_5_1 + direct_6_1
   + direct_7_1 + direct_8_1 + direct_9_1 + direct_10_1 + direct_11_1 + direct_12_1 <= 254
 production_1: direct_1_1 + direct_2_1 + direct_3_1 + direct_4_1 + direct_5_1 + direct_6_1
   + direct_7_1 + direct_8_1 + direct_9_1 + direct_10_1 + direct_11_1 + direct_12_1 + ship_1_1
   + extra_1_1 + ship_2_1 + extra_2_1 <= 474
 collection_2: direct_1_2 + direct_2_2 + direct_3_2 + direct_4_2 + direct_5_2 + direct_6_2
   + direct_7_2 + direct_8_2 + direct_9_2 + direct_10_2 + direct_11_2 + direct_12_2 <= 104
 production_2: direct_1_2 + direct_2_2 + direct_3_2 + direct_4_2 + direct_5_2 + direct_6_2
   + direct_7_2 + direct_8_2 + direct_9_2 + direct_10_2 + direct_11_2 + direct_12_2 + ship_1_2
   + extra_1_2 + ship_2_2 + extra_2_2 <= 324
Bounds
 0 <= open_1 <= 1
 0 <= extend_1 <= 1
 0 <= open_2 <= 1
 0 <= extend_2 <= 1
Generals
 open_1
 extend_1
 open_2
 extend_2
End
