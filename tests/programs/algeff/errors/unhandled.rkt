#lang algeff
+(1, Ask 0)
-- error 2:6: there is no handler of `Ask` here
