* A morning's baking: trays of bread and of cake, and whether to heat the second oven.
NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  FLOUR
 L  OVEN
 G  COUNTER
COLUMNS
    BREAD     PROFIT    30             FLOUR     4
    BREAD     OVEN      1              COUNTER   1
    MARKER    'MARKER'                 'INTORG'
    CAKE      PROFIT    55             FLOUR     3
    CAKE      OVEN      2.5            COUNTER   1
    SECOND    PROFIT    -70            OVEN      -6
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       PROFIT    40             FLOUR     38
    RHS       OVEN      12             COUNTER   6
RANGES
    RANGE     COUNTER   5
BOUNDS
 LO BOUND     BREAD     2
 UP BOUND     CAKE      8
 BV BOUND     SECOND
ENDATA
