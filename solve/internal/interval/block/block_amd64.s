//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Both kernels are one loop, expanded for each width so that a row's sums stay in registers.
//
//	DI out    SI in    R8 terms    R9 the row    R10 rows left    CX width
//	R11 the term    R12 the end of the row's terms    R13 the row's input    AX the run

// FLUSH_ON makes the processor flush results that underflow, which would be slow; RESTORE undoes that.
#define FLUSH_ON \
	STMXCSR saved-4(SP); \
	MOVL    saved-4(SP), AX; \
	ORL     $0x8000, AX; \
	MOVL    AX, flushing-8(SP); \
	LDMXCSR flushing-8(SP)

#define RESTORE \
	LDMXCSR saved-4(SP); \
	VZEROUPPER; \
	RET

// LOOP computes all rows if the width is the given one. EACH applies a macro to every register of sums.
#define LOOP(columns, EACH, ZERO, ADD, STORE, weight, row, term, store, other) \
	CMPQ CX, $columns; \
	JNE  other; \
row: \
	DECQ R10; \
	JLT  done; \
	MOVQ Row_First(R9), R11; \
	MOVQ Row_End(R9), R12; \
	MOVQ Row_In(R9), R13; \
	SHLQ $4, R11; \
	SHLQ $4, R12; \
	ADDQ R8, R11; \
	ADDQ R8, R12; \
	LEAQ (SI)(R13*8), R13; \
	EACH(ZERO); \
	CMPQ R11, R12; \
	JEQ  store; \
term: \
	MOVQ term_offset(R11), AX; \
	VBROADCASTSD term_weight(R11), weight; \
	LEAQ (R13)(AX*8), AX; \
	EACH(ADD); \
	ADDQ $term__size, R11; \
	CMPQ R11, R12; \
	JNE  term; \
store: \
	MOVQ Row_Out(R9), AX; \
	LEAQ (DI)(AX*8), AX; \
	EACH(STORE); \
	ADDQ $Row__size, R9; \
	JMP  row; \
other:

#define ZEROZ(at, sum) VPXORQ sum, sum, sum
#define ADDZ(at, sum) VFMADD231PD at(AX), Z8, sum
#define ZEROY(at, sum) VXORPD sum, sum, sum
#define ADDY(at, sum) VFMADD231PD at(AX), Y8, sum
#define PUT(at, sum) VMOVUPD sum, at(AX)

#define EACHZ1(DO) DO(0, Z0)
#define EACHZ2(DO) EACHZ1(DO); DO(64, Z1)
#define EACHZ3(DO) EACHZ2(DO); DO(128, Z2)
#define EACHZ4(DO) EACHZ3(DO); DO(192, Z3)
#define EACHZ5(DO) EACHZ4(DO); DO(256, Z4)
#define EACHZ6(DO) EACHZ5(DO); DO(320, Z5)
#define EACHZ7(DO) EACHZ6(DO); DO(384, Z6)
#define EACHZ8(DO) EACHZ7(DO); DO(448, Z7)

#define EACHY2(DO) DO(0, Y0); DO(32, Y1)
#define EACHY4(DO) EACHY2(DO); DO(64, Y2); DO(96, Y3)
#define EACHY6(DO) EACHY4(DO); DO(128, Y4); DO(160, Y5)
#define EACHY8(DO) EACHY6(DO); DO(192, Y6); DO(224, Y7)

// func stripeAVX512(out, in []float64, terms []term, rows []Row, width int)
TEXT ·stripeAVX512(SB), NOSPLIT, $8-104
	MOVQ out_base+0(FP), DI
	MOVQ in_base+24(FP), SI
	MOVQ terms_base+48(FP), R8
	MOVQ rows_base+72(FP), R9
	MOVQ rows_len+80(FP), R10
	MOVQ width+96(FP), CX
	FLUSH_ON
	LOOP(64, EACHZ8, ZEROZ, ADDZ, PUT, Z8, row8, term8, store8, other8)
	LOOP(56, EACHZ7, ZEROZ, ADDZ, PUT, Z8, row7, term7, store7, other7)
	LOOP(48, EACHZ6, ZEROZ, ADDZ, PUT, Z8, row6, term6, store6, other6)
	LOOP(40, EACHZ5, ZEROZ, ADDZ, PUT, Z8, row5, term5, store5, other5)
	LOOP(32, EACHZ4, ZEROZ, ADDZ, PUT, Z8, row4, term4, store4, other4)
	LOOP(24, EACHZ3, ZEROZ, ADDZ, PUT, Z8, row3, term3, store3, other3)
	LOOP(16, EACHZ2, ZEROZ, ADDZ, PUT, Z8, row2, term2, store2, other2)
	LOOP(8, EACHZ1, ZEROZ, ADDZ, PUT, Z8, row1, term1, store1, other1)

done:
	RESTORE

// func stripeAVX2(out, in []float64, terms []term, rows []Row, width int)
TEXT ·stripeAVX2(SB), NOSPLIT, $8-104
	MOVQ out_base+0(FP), DI
	MOVQ in_base+24(FP), SI
	MOVQ terms_base+48(FP), R8
	MOVQ rows_base+72(FP), R9
	MOVQ rows_len+80(FP), R10
	MOVQ width+96(FP), CX
	FLUSH_ON
	LOOP(32, EACHY8, ZEROY, ADDY, PUT, Y8, row8, term8, store8, other8)
	LOOP(24, EACHY6, ZEROY, ADDY, PUT, Y8, row6, term6, store6, other6)
	LOOP(16, EACHY4, ZEROY, ADDY, PUT, Y8, row4, term4, store4, other4)
	LOOP(8, EACHY2, ZEROY, ADDY, PUT, Y8, row2, term2, store2, other2)

done:
	RESTORE
