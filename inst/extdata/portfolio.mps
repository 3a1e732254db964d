* Shares of three funds with the least variance, for a yearly return of 6%.
NAME          PORTFOLIO
ROWS
 N  VARIANCE
 E  BUDGET
 G  RETURN
COLUMNS
    BONDS     BUDGET    1              RETURN    0.03
    STOCKS    BUDGET    1              RETURN    0.09
    HOUSES    BUDGET    1              RETURN    0.05
RHS
    RHS       BUDGET    1              RETURN    0.06
BOUNDS
 UP BOUND     HOUSES    0.3
QUADOBJ
    BONDS     BONDS     0.005
    BONDS     STOCKS    -0.002
    STOCKS    STOCKS    0.08
    STOCKS    HOUSES    0.012
    HOUSES    HOUSES    0.02
ENDATA
