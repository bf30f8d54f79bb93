# model: plant-location.lp
# status: optimal
# objective: 664.0
# bound: 664.0
open_1 1.0
open_2 1.0
open_3 0.0
open_4 0.0
serve_1_1 0.0
serve_2_1 1.0
serve_3_1 0.0
serve_4_1 0.0
serve_1_2 0.0
serve_2_2 1.0
serve_3_2 0.0
serve_4_2 0.0
serve_1_3 0.0
serve_2_3 1.0
serve_3_3 0.0
serve_4_3 0.0
serve_1_4 1.0
serve_2_4 0.0
serve_3_4 0.0
serve_4_4 0.0
serve_1_5 1.0
serve_2_5 0.0
serve_3_5 0.0
serve_4_5 0.0
serve_1_6 0.0
serve_2_6 1.0
serve_3_6 0.0
serve_4_6 0.0
serve_1_7 1.0
serve_2_7 0.0
serve_3_7 0.0
serve_4_7 0.0
serve_1_8 0.0
serve_2_8 1.0
serve_3_8 0.0
serve_4_8 0.0
