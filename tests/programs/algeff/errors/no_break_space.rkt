#lang algeff
+(1, 2)
-- error 2:5: no-break space
