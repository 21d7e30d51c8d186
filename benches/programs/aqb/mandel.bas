' lineten: aqb. Real multiply, add and compare
DIM AS LONG total, x, y, n
FOR y = 0 TO 299
    FOR x = 0 TO 399
        cr = x / 128.0 - 2.25: ci = y / 128.0 - 1.125: zr = 0: zi = 0: n = 0
        DO
            t = zr * zr - zi * zi + cr: zi = 2 * zr * zi + ci: zr = t: n = n + 1
        LOOP UNTIL n = 100 OR zr * zr + zi * zi > 4
        total = total + n
    NEXT
NEXT
PRINT total \ 1000
