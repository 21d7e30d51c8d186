' lineten: aqb. Integer loops and an array of bytes
DEFLNG a-z
DIM flags(STATIC 8191) AS UBYTE
n = 8190
FOR r = 1 TO 1000
    count = 0
    FOR i = 0 TO n: flags(i) = 1: NEXT
    FOR i = 0 TO n
        IF flags(i) THEN
            p = i + i + 3: count = count + 1
            FOR k = i + p TO n STEP p: flags(k) = 0: NEXT
        END IF
    NEXT
NEXT
PRINT count
