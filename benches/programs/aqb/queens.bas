' lineten: aqb. Procedures, locals and backtracking
DEFLNG a-z
DIM SHARED n = 11, solutions
DIM SHARED c(n), u(2 * n), d(2 * n)

SUB place(BYVAL r)
    IF r > n THEN solutions = solutions + 1: EXIT SUB
    FOR k = 1 TO n
        IF (c(k) OR u(r + k) OR d(r - k + n)) = 0 THEN
            c(k) = 1: u(r + k) = 1: d(r - k + n) = 1
            place r + 1
            c(k) = 0: u(r + k) = 0: d(r - k + n) = 0
        END IF
    NEXT
END SUB

FOR t = 1 TO 4: place 1: NEXT
PRINT solutions
