' lineten: aqb. Integer arrays: insertion sort
DEFLNG a-z
n = 1500: s = 1
DIM a(n)
FOR r = 1 TO 16
    FOR i = 1 TO n: s = (s * 75 + 74) MOD 65537: a(i) = s: NEXT
    a(0) = -1
    FOR i = 2 TO n
        v = a(i): j = i - 1
        WHILE a(j) > v: a(j + 1) = a(j): j = j - 1: WEND
        a(j + 1) = v
    NEXT
    c = c + a(n \ 2)
NEXT
PRINT c
