* The cheapest breakfast. Fixed format, so names may hold spaces.
NAME          DIET
ROWS
 N  COST
 G  ENERGY
 G  PROTEIN
COLUMNS
    OAT MEAL  COST               0.3   ENERGY             150
    OAT MEAL  PROTEIN              5
    MILK      COST               0.4   ENERGY             100
    MILK      PROTEIN              8
RHS
              ENERGY             500   PROTEIN             26
RANGES
              ENERGY             200
BOUNDS
 UP           MILK                 3
ENDATA
