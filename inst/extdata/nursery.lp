\Problem name: NURSERY
\ Trays of seedlings to raise, and whether to rent the second greenhouse.
Maximize
 margin: 14 herbs + 22.5 tomatoes + 9 lettuce - 180 rented + 60
Subject To
 benches: herbs + 2 tomatoes + lettuce - 30 rented <= 40
 labour: 0.5 herbs + 1.25 tomatoes
   + 0.25 lettuce <= 36
 orders: 10 <= herbs + lettuce <= 45
Bounds
 herbs <= 20
 5 <= lettuce <= 30
General
 tomatoes
Binary
 rented
End
