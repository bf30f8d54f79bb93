\ Plant i runs in one mode j in each period t (mode_i_j_t), above its least output by above_i_j_t.
\ The data are made up. This file comes from:
\ adaptive generate power-schedule --n 2 --seed 1
\Problem name: power-schedule-2
Minimize
 objective: 720 mode_1_1_1 + 26 above_1_1_1 + 2640 mode_1_2_1 + 27 above_1_2_1 + 4260 mode_1_3_1
   + 28 above_1_3_1 + 720 mode_1_1_2 + 25 above_1_1_2 + 2640 mode_1_2_2 + 25 above_1_2_2
   + 4260 mode_1_3_2 + 28 above_1_3_2 + 720 mode_1_1_3 + 26 above_1_1_3 + 2640 mode_1_2_3
   + 28 above_1_2_3 + 4260 mode_1_3_3 + 25 above_1_3_3 + 720 mode_1_1_4 + 26 above_1_1_4
   + 2640 mode_1_2_4 + 27 above_1_2_4 + 4260 mode_1_3_4 + 25 above_1_3_4 + 720 mode_1_1_5
   + 28 above_1_1_5 + 2640 mode_1_2_5 + 28 above_1_2_5 + 4260 mode_1_3_5 + 25 above_1_3_5
   + 720 mode_1_1_6 + 25 above_1_1_6 + 2640 mode_1_2_6 + 27 above_1_2_6 + 4260 mode_1_3_6
   + 28 above_1_3_6 + 1128 mode_2_1_1 + 21 above_2_1_1 + 3616 mode_2_2_1 + 21 above_2_2_1
   + 6264 mode_2_3_1 + 20 above_2_3_1 + 1128 mode_2_1_2 + 20 above_2_1_2 + 3616 mode_2_2_2
   + 20 above_2_2_2 + 6264 mode_2_3_2 + 21 above_2_3_2 + 1128 mode_2_1_3 + 21 above_2_1_3
   + 3616 mode_2_2_3 + 20 above_2_2_3 + 6264 mode_2_3_3 + 23 above_2_3_3 + 1128 mode_2_1_4
   + 22 above_2_1_4 + 3616 mode_2_2_4 + 22 above_2_2_4 + 6264 mode_2_3_4 + 20 above_2_3_4
   + 1128 mode_2_1_5 + 23 above_2_1_5 + 3616 mode_2_2_5 + 23 above_2_2_5 + 6264 mode_2_3_5
   + 20 above_2_3_5 + 1128 mode_2_1_6 + 21 above_2_1_6 + 3616 mode_2_2_6 + 22 above_2_2_6
   + 6264 mode_2_3_6 + 22 above_2_3_6
Subject To
 one_mode_1_1: mode_1_1_1 + mode_1_2_1 + mode_1_3_1 = 1
 range_1_1_1: - 78 mode_1_1_1 + above_1_1_1 <= 0
 range_1_2_1: - 66 mode_1_2_1 + above_1_2_1 <= 0
 range_1_3_1: - 56 mode_1_3_1 + above_1_3_1 <= 0
 one_mode_1_2: mode_1_1_2 + mode_1_2_2 + mode_1_3_2 = 1
 range_1_1_2: - 78 mode_1_1_2 + above_1_1_2 <= 0
 range_1_2_2: - 66 mode_1_2_2 + above_1_2_2 <= 0
 range_1_3_2: - 56 mode_1_3_2 + above_1_3_2 <= 0
 one_mode_1_3: mode_1_1_3 + mode_1_2_3 + mode_1_3_3 = 1
 range_1_1_3: - 78 mode_1_1_3 + above_1_1_3 <= 0
 range_1_2_3: - 66 mode_1_2_3 + above_1_2_3 <= 0
 range_1_3_3: - 56 mode_1_3_3 + above_1_3_3 <= 0
 one_mode_1_4: mode_1_1_4 + mode_1_2_4 + mode_1_3_4 = 1
 range_1_1_4: - 78 mode_1_1_4 + above_1_1_4 <= 0
 range_1_2_4: - 66 mode_1_2_4 + above_1_2_4 <= 0
 range_1_3_4: - 56 mode_1_3_4 + above_1_3_4 <= 0
 one_mode_1_5: mode_1_1_5 + mode_1_2_5 + mode_1_3_5 = 1
 range_1_1_5: - 78 mode_1_1_5 + above_1_1_5 <= 0
 range_1_2_5: - 66 mode_1_2_5 + above_1_2_5 <= 0
 range_1_3_5: - 56 mode_1_3_5 + above_1_3_5 <= 0
 one_mode_1_6: mode_1_1_6 + mode_1_2_6 + mode_1_3_6 = 1
 range_1_1_6: - 78 mode_1_1_6 + above_1_1_6 <= 0
 range_1_2_6: - 66 mode_1_2_6 + above_1_2_6 <= 0
 range_1_3_6: - 56 mode_1_3_6 + above_1_3_6 <= 0
 trend_1_2_2: - mode_1_2_1 - mode_1_3_1 + mode_1_2_2 + mode_1_3_2 <= 0
 trend_1_3_2: - mode_1_3_1 + mode_1_3_2 <= 0
 trend_1_2_3: - mode_1_2_2 - mode_1_3_2 + mode_1_2_3 + mode_1_3_3 <= 0
 trend_1_3_3: - mode_1_3_2 + mode_1_3_3 <= 0
 trend_1_2_4: - mode_1_2_3 - mode_1_3_3 + mode_1_2_4 + mode_1_3_4 >= 0
 trend_1_3_4: - mode_1_3_3 + mode_1_3_4 >= 0
 trend_1_2_5: - mode_1_2_4 - mode_1_3_4 + mode_1_2_5 + mode_1_3_5 <= 0
 trend_1_3_5: - mode_1_3_4 + mode_1_3_5 <= 0
 trend_1_2_6: - mode_1_2_5 - mode_1_3_5 + mode_1_2_6 + mode_1_3_6 >= 0
 trend_1_3_6: - mode_1_3_5 + mode_1_3_6 >= 0
 one_mode_2_1: mode_2_1_1 + mode_2_2_1 + mode_2_3_1 = 1
 range_2_1_1: - 128 mode_2_1_1 + above_2_1_1 <= 0
 range_2_2_1: - 136 mode_2_2_1 + above_2_2_1 <= 0
 range_2_3_1: - 136 mode_2_3_1 + above_2_3_1 <= 0
 one_mode_2_2: mode_2_1_2 + mode_2_2_2 + mode_2_3_2 = 1
 range_2_1_2: - 128 mode_2_1_2 + above_2_1_2 <= 0
 range_2_2_2: - 136 mode_2_2_2 + above_2_2_2 <= 0
 range_2_3_2: - 136 mode_2_3_2 + above_2_3_2 <= 0
 one_mode_2_3: mode_2_1_3 + mode_2_2_3 + mode_2_3_3 = 1
 range_2_1_3: - 128 mode_2_1_3 + above_2_1_3 <= 0
 range_2_2_3: - 136 mode_2_2_3 + above_2_2_3 <= 0
 range_2_3_3: - 136 mode_2_3_3 + above_2_3_3 <= 0
 one_mode_2_4: mode_2_1_4 + mode_2_2_4 + mode_2_3_4 = 1
 range_2_1_4: - 128 mode_2_1_4 + above_2_1_4 <= 0
 range_2_2_4: - 136 mode_2_2_4 + above_2_2_4 <= 0
 range_2_3_4: - 136 mode_2_3_4 + above_2_3_4 <= 0
 one_mode_2_5: mode_2_1_5 + mode_2_2_5 + mode_2_3_5 = 1
 range_2_1_5: - 128 mode_2_1_5 + above_2_1_5 <= 0
 range_2_2_5: - 136 mode_2_2_5 + above_2_2_5 <= 0
 range_2_3_5: - 136 mode_2_3_5 + above_2_3_5 <= 0
 one_mode_2_6: mode_2_1_6 + mode_2_2_6 + mode_2_3_6 = 1
 range_2_1_6: - 128 mode_2_1_6 + above_2_1_6 <= 0
 range_2_2_6: - 136 mode_2_2_6 + above_2_2_6 <= 0
 range_2_3_6: - 136 mode_2_3_6 + above_2_3_6 <= 0
 trend_2_2_2: - mode_2_2_1 - mode_2_3_1 + mode_2_2_2 + mode_2_3_2 <= 0
 trend_2_3_2: - mode_2_3_1 + mode_2_3_2 <= 0
 trend_2_2_3: - mode_2_2_2 - mode_2_3_2 + mode_2_2_3 + mode_2_3_3 <= 0
 trend_2_3_3: - mode_2_3_2 + mode_2_3_3 <= 0
 trend_2_2_4: - mode_2_2_3 - mode_2_3_3 + mode_2_2_4 + mode_2_3_4 >= 0
 trend_2_3_4: - mode_2_3_3 + mode_2_3_4 >= 0
 trend_2_2_5: - mode_2_2_4 - mode_2_3_4 + mode_2_2_5 + mode_2_3_5 <= 0
 trend_2_3_5: - mode_2_3_4 + mode_2_3_5 <= 0
 trend_2_2_6: - mode_2_2_5 - mode_2_3_5 + mode_2_2_6 + mode_2_3_6 >= 0
 trend_2_3_6: - mode_2_3_5 + mode_2_3_6 >= 0
 demand_1: 20 mode_1_1_1 + above_1_1_1 + 88 mode_1_2_1 + above_1_2_1 + 144 mode_1_3_1 + above_1_3_1
   + 40 mode_2_1_1 + above_2_1_1 + 148 mode_2_2_1 + above_2_2_1 + 264 mode_2_3_1 + above_2_3_1 = 552
 demand_2: 20 mode_1_1_2 + above_1_1_2 + 88 mode_1_2_2 + above_1_2_2 + 144 mode_1_3_2 + above_1_3_2
   + 40 mode_2_1_2 + above_2_1_2 + 148 mode_2_2_2 + above_2_2_2 + 264 mode_2_3_2 + above_2_3_2 = 312
 demand_3: 20 mode_1_1_3 + above_1_1_3 + 88 mode_1_2_3 + above_1_2_3 + 144 mode_1_3_3 + above_1_3_3
   + 40 mode_2_1_3 + above_2_1_3 + 148 mode_2_2_3 + above_2_2_3 + 264 mode_2_3_3 + above_2_3_3 = 228
 demand_4: 20 mode_1_1_4 + above_1_1_4 + 88 mode_1_2_4 + above_1_2_4 + 144 mode_1_3_4 + above_1_3_4
   + 40 mode_2_1_4 + above_2_1_4 + 148 mode_2_2_4 + above_2_2_4 + 264 mode_2_3_4 + above_2_3_4 = 492
 demand_5: 20 mode_1_1_5 + above_1_1_5 + 88 mode_1_2_5 + above_1_2_5 + 144 mode_1_3_5 + above_1_3_5
   + 40 mode_2_1_5 + above_2_1_5 + 148 mode_2_2_5 + above_2_2_5 + 264 mode_2_3_5 + above_2_3_5 = 438
 demand_6: 20 mode_1_1_6 + above_1_1_6 + 88 mode_1_2_6 + above_1_2_6 + 144 mode_1_3_6 + above_1_3_6
   + 40 mode_2_1_6 + above_2_1_6 + 148 mode_2_2_6 + above_2_2_6 + 264 mode_2_3_6 + above_2_3_6 = 492
Bounds
 0 <= mode_1_1_1 <= 1
 0 <= mode_1_2_1 <= 1
 0 <= mode_1_3_1 <= 1
 0 <= mode_1_1_2 <= 1
 0 <= mode_1_2_2 <= 1
 0 <= mode_1_3_2 <= 1
 0 <= mode_1_1_3 <= 1
 0 <= mode_1_2_3 <= 1
 0 <= mode_1_3_3 <= 1
 0 <= mode_1_1_4 <= 1
 0 <= mode_1_2_4 <= 1
 0 <= mode_1_3_4 <= 1
 0 <= mode_1_1_5 <= 1
 0 <= mode_1_2_5 <= 1
 0 <= mode_1_3_5 <= 1
 0 <= mode_1_1_6 <= 1
 0 <= mode_1_2_6 <= 1
 0 <= mode_1_3_6 <= 1
 0 <= mode_2_1_1 <= 1
 0 <= mode_2_2_1 <= 1
 0 <= mode_2_3_1 <= 1
 0 <= mode_2_1_2 <= 1
 0 <= mode_2_2_2 <= 1
 0 <= mode_2_3_2 <= 1
 0 <= mode_2_1_3 <= 1
 0 <= mode_2_2_3 <= 1
 0 <= mode_2_3_3 <= 1
 0 <= mode_2_1_4 <= 1
 0 <= mode_2_2_4 <= 1
 0 <= mode_2_3_4 <= 1
 0 <= mode_2_1_5 <= 1
 0 <= mode_2_2_5 <= 1
 0 <= mode_2_3_5 <= 1
 0 <= mode_2_1_6 <= 1
 0 <= mode_2_2_6 <= 1
 0 <= mode_2_3_6 <= 1
Generals
 mode_1_1_1
 mode_1_2_1
 mode_1_3_1
 mode_1_1_2
 mode_1_2_2
 mode_1_3_2
 mode_1_1_3
 mode_1_2_3
 mode_1_3_3
 mode_1_1_4
 mode_1_2_4
 mode_1_3_4
 mode_1_1_5
 mode_1_2_5
 mode_1_3_5
 mode_1_1_6
 mode_1_2_6
 mode_1_3_6
 mode_2_1_1
 mode_2_2_1
 mode_2_3_1
 mode_2_1_2
 mode_2_2_2
 mode_2_3_2
 mode_2_1_3
 mode_2_2_3
 mode_2_3_3
 mode_2_1_4
 mode_2_2_4
 mode_2_3_4
 mode_2_1_5
 mode_2_2_5
 mode_2_3_5
 mode_2_1_6
 mode_2_2_6
 mode_2_3_6
End
