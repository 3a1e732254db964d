\Problem name: PORTFOLIO
\ Shares of three funds with the least variance, for a yearly return of 6%.
Minimize
 VARIANCE: [ 0.005 BONDS ^2 - 0.004 BONDS * STOCKS + 0.08 STOCKS ^2
   + 0.024 STOCKS * HOUSES + 0.02 HOUSES ^2 ] / 2
Subject To
 BUDGET: BONDS + STOCKS + HOUSES = 1
 RETURN: 0.03 BONDS + 0.09 STOCKS + 0.05 HOUSES >= 0.06
Bounds
 HOUSES <= 0.3
End
