\ A week's vaccine doses, in hundreds, for care homes in a city and in the country.
\ All the data are made up.
\ The ministry wants to protect the most, the health authority to spend the least, and the homes to
\ cover their staff. The negative weight turns the cost into an objective to minimise.
Maximize multi-objectives
 protection: Weight=1
  9 city_residents + 8 country_residents + 3 city_staff + 2 country_staff
 cost: Weight=-1
  2 city_residents + 5 country_residents + city_staff + 3 country_staff + city_doses + 2 country_doses
 staff: Weight=1
  city_staff + 1.5 country_staff
Subject To
 supply: city_doses + country_doses <= 100
 city: city_residents + city_staff - city_doses <= 0
 country: country_residents + country_staff - country_doses <= 0
 nurses: 2 city_residents + 3 country_residents + city_staff + 2 country_staff <= 210
 fairness: country_doses - 0.25 city_doses >= 0
Bounds
 20 <= city_residents <= 50
 10 <= country_residents <= 30
 5 <= city_staff <= 40
 3 <= country_staff <= 25
End
