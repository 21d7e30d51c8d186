10 REM lineten: bbc
20 REM The built-in 6502 assembler: sort a string where it lies in memory
30 MODE 3
40 block=&70:text=&72:length=&74:swapped=&75
50 DIM code 99
60 REM The first pass finds the labels, and the second lists the code
70 FOR pass=0 TO 3 STEP 3
80 P%=code
90 [OPT pass
100 .sort  LDA &601:STA block      \ CALL leaves the string's descriptor here
110        LDA &602:STA block+1
120        LDY #0:LDA (block),Y:STA text
130        INY:LDA (block),Y:STA text+1
140        LDY #3:LDA (block),Y:STA length
150 .again LDY #0:STY swapped
160 .pair  LDA (text),Y:INY
170        CPY length:BCS swept
180        CMP (text),Y:BCC pair:BEQ pair
190        TAX:LDA (text),Y        \ out of order, so exchange them
200        DEY:STA (text),Y
210        INY:TXA:STA (text),Y
220        STY swapped:JMP pair
230 .swept LDA swapped:BNE again
240        RTS
250 ]
260 NEXT
270 PRINT ';P%-code;" bytes of machine code"'
280 FOR I%=1 TO 3
290   READ word$:PRINT word$;TAB(30);
300   CALL sort,word$
310   PRINT word$
320 NEXT
330 DATA workstation,microcomputer,thequickbrownfox
