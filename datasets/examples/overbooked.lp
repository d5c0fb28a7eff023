\ An infeasible model: two plants ship pallets to three towns. There is enough in all, but only the north plant
\ reaches the hill town, and it must also supply what the south plant's narrow road to the harbour cannot carry.
\ The figures are invented.

Minimize
 freight: 14 north_hill + 9 north_harbour + 11 north_valley + 6 south_harbour + 5 south_valley

Subject To
 north_output:   north_hill + north_harbour + north_valley <= 100
 south_output:   south_harbour + south_valley <= 200
 hill_demand:    north_hill >= 70
 harbour_demand: north_harbour + south_harbour >= 90
 valley_demand:  north_valley + south_valley >= 60

Bounds
 south_harbour <= 50
End
