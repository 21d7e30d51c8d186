' lineten: aqb. Recursive calls with parameters
FUNCTION fib(BYVAL n AS LONG) AS LONG
    IF n < 2 THEN RETURN n
    RETURN fib(n - 1) + fib(n - 2)
END FUNCTION

PRINT fib(33)
