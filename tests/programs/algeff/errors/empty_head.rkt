#lang algeff
+(1, hd(nil()))
-- status: 2
-- stderr: empty_head.rkt:2:6
-- stderr: hd of an empty list
