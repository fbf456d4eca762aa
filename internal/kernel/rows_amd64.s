//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These are the twins of block.stepPortably and block.step4Portably, to the last bit.
//
//	DI  out    R8  the band       R10  the column     R12  the run           Y14  leastScaled
//	SI  in     R9  bands to go    R11  the chances    CX   terms to go       Y13  1/scale

DATA scaling<>+0(SB)/8, $0x0810000000000000 // 2⁻⁸⁹⁴
DATA scaling<>+8(SB)/8, $0x37f0000000000000 // 2⁻¹²⁸
GLOBL scaling<>(SB), RODATA|NOPTR, $16

// AHEAD is how many bytes of columns are asked for before they are needed.
#define AHEAD 1024

// SETUP reads the block at AX.
#define SETUP \
	MOVQ         block_bands(AX), R8    \
	MOVQ         block_bands+8(AX), R9  \
	MOVQ         block_columns(AX), R10 \
	MOVQ         block_chances(AX), R11 \
	MOVQ         block_runs(AX), R12    \
	VBROADCASTSD scaling<>+0(SB), Y14   \
	VBROADCASTSD scaling<>+8(SB), Y13

#define UNSCALE(sum) \
	VCMPPD  $1, Y14, sum, Y4 \
	VANDNPD sum, Y4, sum     \
	VMULPD  Y13, sum, sum

// GATHER loads the two entries of the input whose indices are at an offset from a register.
#define GATHER(offset, base, pair) \
	MOVL    (offset+0)(base), AX \
	MOVL    (offset+4)(base), DX \
	VMOVSD  (SI)(AX*8), pair     \
	VMOVHPD (SI)(DX*8), pair, pair

// ADD adds X4 times the pair of chances whose index is at an offset from a register.
#define ADD(offset, base, sum) \
	MOVWLZX (offset)(base), BX  \
	VMULPD  (R11)(BX*8), X4, X4 \
	VADDPD  X4, sum, sum

// func stepAVX(b *block, out, in *float64)
TEXT ·stepAVX(SB), NOSPLIT, $0-24
	MOVQ  b+0(FP), AX
	MOVQ  out+8(FP), DI
	MOVQ  in+16(FP), SI
	SETUP
	TESTQ R9, R9
	JZ    done

band:
	GATHER(band_rows+0, R8, X0)
	GATHER(band_rows+8, R8, X1)
	VMULPD (band_stay+0)(R8), X0, X0
	VMULPD (band_stay+16)(R8), X1, X1
	MOVL   band_runs(R8), CX
	TESTL  CX, CX
	JZ     columns

run:
	MOVL    run_source(R12), AX
	VMOVUPD (SI)(AX*8), X4
	ADD(run_chances+0, R12, X0)
	VMOVUPD 16(SI)(AX*8), X4
	ADD(run_chances+2, R12, X1)
	ADDQ    $run__size, R12
	DECL    CX
	JNZ     run

columns:
	MOVL  band_columns(R8), CX
	TESTL CX, CX
	JZ    store

column:
	PREFETCHT0 AHEAD(R10)
	GATHER(column_sources+0, R10, X4)
	ADD(column_chances+0, R10, X0)
	GATHER(column_sources+8, R10, X4)
	ADD(column_chances+2, R10, X1)
	ADDQ       $column__size, R10
	DECL       CX
	JNZ        column

store:
	VINSERTF128  $1, X1, Y0, Y0
	UNSCALE(Y0)
	VEXTRACTF128 $1, Y0, X1
	MOVL         (band_rows+0)(R8), AX
	MOVL         (band_rows+4)(R8), BX
	MOVL         (band_rows+8)(R8), CX
	MOVL         (band_rows+12)(R8), DX
	VMOVSD       X0, (DI)(AX*8)
	VMOVHPD      X0, (DI)(BX*8)
	VMOVSD       X1, (DI)(CX*8)
	VMOVHPD      X1, (DI)(DX*8)
	ADDQ         $band__size, R8
	DECQ         R9
	JNZ          band

done:
	VZEROUPPER
	RET

#define STAY4(lane, sum) \
	MOVL         (band_rows+4*lane)(R8), AX  \
	SHLQ         $5, AX                      \
	VBROADCASTSD (band_stay+8*lane)(R8), sum \
	VMULPD       (SI)(AX*1), sum, sum

// ADD4 adds one of the pair of chances at index BX, times the Quad at an offset from byte AX of the input.
#define ADD4(lane, offset, sum) \
	VBROADCASTSD (8*(lane&1))(R11)(BX*8), Y4 \
	VMULPD       offset(SI)(AX*1), Y4, Y4 \
	VADDPD       Y4, sum, sum

#define COLUMN4(lane, sum) \
	MOVL (column_sources+4*lane)(R10), AX \
	SHLQ $5, AX                           \
	ADD4(lane, 0, sum)

#define STORE4(lane, sum) \
	UNSCALE(sum)                       \
	MOVL    (band_rows+4*lane)(R8), AX \
	SHLQ    $5, AX                     \
	VMOVUPD sum, (DI)(AX*1)

// func step4AVX(b *block, out, in *Quad)
TEXT ·step4AVX(SB), NOSPLIT, $0-24
	MOVQ  b+0(FP), AX
	MOVQ  out+8(FP), DI
	MOVQ  in+16(FP), SI
	SETUP
	TESTQ R9, R9
	JZ    done

band:
	STAY4(0, Y0)
	STAY4(1, Y1)
	STAY4(2, Y2)
	STAY4(3, Y3)
	MOVL  band_runs(R8), CX
	TESTL CX, CX
	JZ    columns

run:
	MOVL run_source(R12), AX
	SHLQ $5, AX
	MOVWLZX (run_chances+0)(R12), BX
	ADD4(0, 0, Y0)
	ADD4(1, 32, Y1)
	MOVWLZX (run_chances+2)(R12), BX
	ADD4(2, 64, Y2)
	ADD4(3, 96, Y3)
	ADDQ $run__size, R12
	DECL CX
	JNZ  run

columns:
	MOVL  band_columns(R8), CX
	TESTL CX, CX
	JZ    store

column:
	PREFETCHT0 AHEAD(R10)
	MOVWLZX    (column_chances+0)(R10), BX
	COLUMN4(0, Y0)
	COLUMN4(1, Y1)
	MOVWLZX    (column_chances+2)(R10), BX
	COLUMN4(2, Y2)
	COLUMN4(3, Y3)
	ADDQ       $column__size, R10
	DECL       CX
	JNZ        column

store:
	STORE4(0, Y0)
	STORE4(1, Y1)
	STORE4(2, Y2)
	STORE4(3, Y3)
	ADDQ $band__size, R8
	DECQ R9
	JNZ  band

done:
	VZEROUPPER
	RET
