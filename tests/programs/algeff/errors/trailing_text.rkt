#lang algeff
1 end
-- error 2:3: expected the end of the file, but found `end`
