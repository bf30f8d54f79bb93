\ The cheapest daily ration, in portions of five foods. The data are made up.
Minimize
 cost: 0.3 oats + 0.9 milk + 0.6 beans + 1.5 eggs + 0.8 spinach
Subject To
 energy:  2000 <= 380 oats + 160 milk + 330 beans + 150 eggs + 25 spinach <= 2600
 protein: 13 oats + 8 milk + 21 beans + 13 eggs + 3 spinach >= 90
 calcium: 50 oats + 300 milk + 140 beans + 55 eggs + 100 spinach >= 1000
Bounds
 oats <= 3
 beans <= 2
 1 <= spinach <= 4
End
