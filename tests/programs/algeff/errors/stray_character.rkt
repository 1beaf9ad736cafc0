#lang algeff
1; 2
-- error 2:2: unexpected character
