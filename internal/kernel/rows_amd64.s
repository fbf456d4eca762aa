//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These are the twins of block.stepPortably and block.step4Portably, to the last bit. A block has at least one band.
//
//	DI  out      R8   the band       R10  the column             Y14  leastScaled
//	SI  in       R9   bands to go    R11  the table of chances   Y13  1/scale
//	CX  columns to go

DATA scaling<>+0(SB)/8, $0x0810000000000000 // 2⁻⁸⁹⁴
DATA scaling<>+8(SB)/8, $0x37f0000000000000 // 2⁻¹²⁸
GLOBL scaling<>(SB), RODATA|NOPTR, $16

// AHEAD is how many bytes of columns are asked for before they are needed.
#define AHEAD 1024

#define SETUP \
	MOVQ         block_bands(AX), R8   \
	MOVQ         block_bands+8(AX), R9 \
	MOVQ         block_columns(AX), R10 \
	MOVQ         block_chances(AX), R11 \
	VBROADCASTSD scaling<>+0(SB), Y14  \
	VBROADCASTSD scaling<>+8(SB), Y13

#define UNSCALE(sum) \
	VCMPPD  $1, Y14, sum, Y4 \
	VANDNPD sum, Y4, sum     \
	VMULPD  Y13, sum, sum

#define TERM(lane, sum) \
	MOVL    (column_sources+4*lane)(R10), AX \
	MOVBLZX (column_codes+lane)(R10), BX     \
	VMOVSD  (R11)(BX*8), X4                  \
	VMULSD  (SI)(AX*8), X4, X4               \
	VADDSD  X4, sum, sum

#define STAY(lane, sum) \
	MOVL   (band_rows+4*lane)(R8), AX  \
	VMOVSD (band_stay+8*lane)(R8), sum \
	VMULSD (SI)(AX*8), sum, sum

// func stepAVX(b *block, out, in *float64)
TEXT ·stepAVX(SB), NOSPLIT, $0-24
	MOVQ b+0(FP), AX
	MOVQ out+8(FP), DI
	MOVQ in+16(FP), SI
	SETUP

band:
	STAY(0, X0)
	STAY(1, X1)
	STAY(2, X2)
	STAY(3, X3)
	MOVQ  band_columns(R8), CX
	TESTQ CX, CX
	JZ    store
	PCALIGN $64

column:
	PREFETCHT0 AHEAD(R10)
	TERM(0, X0)
	TERM(1, X1)
	TERM(2, X2)
	TERM(3, X3)
	ADDQ $column__size, R10
	DECQ CX
	JNZ  column

store:
	VUNPCKLPD    X1, X0, X0
	VUNPCKLPD    X3, X2, X2
	VINSERTF128  $1, X2, Y0, Y0
	UNSCALE(Y0)
	VEXTRACTF128 $1, Y0, X2
	MOVL         (band_rows+0)(R8), AX
	MOVL         (band_rows+4)(R8), BX
	MOVL         (band_rows+8)(R8), CX
	MOVL         (band_rows+12)(R8), DX
	VMOVSD       X0, (DI)(AX*8)
	VMOVHPD      X0, (DI)(BX*8)
	VMOVSD       X2, (DI)(CX*8)
	VMOVHPD      X2, (DI)(DX*8)
	ADDQ         $band__size, R8
	DECQ         R9
	JNZ          band
	VZEROUPPER
	RET

#define TERM4(lane, sum) \
	MOVL         (column_sources+4*lane)(R10), AX \
	MOVBLZX      (column_codes+lane)(R10), BX     \
	SHLQ         $5, AX                           \
	VBROADCASTSD (R11)(BX*8), Y4                  \
	VMULPD       (SI)(AX*1), Y4, Y4               \
	VADDPD       Y4, sum, sum

#define STAY4(lane, sum) \
	MOVL         (band_rows+4*lane)(R8), AX  \
	SHLQ         $5, AX                      \
	VBROADCASTSD (band_stay+8*lane)(R8), sum \
	VMULPD       (SI)(AX*1), sum, sum

#define STORE4(lane, sum) \
	UNSCALE(sum)                       \
	MOVL    (band_rows+4*lane)(R8), AX \
	SHLQ    $5, AX                     \
	VMOVUPD sum, (DI)(AX*1)

// func step4AVX(b *block, out, in *Quad)
TEXT ·step4AVX(SB), NOSPLIT, $0-24
	MOVQ b+0(FP), AX
	MOVQ out+8(FP), DI
	MOVQ in+16(FP), SI
	SETUP

band:
	STAY4(0, Y0)
	STAY4(1, Y1)
	STAY4(2, Y2)
	STAY4(3, Y3)
	MOVQ  band_columns(R8), CX
	TESTQ CX, CX
	JZ    store
	PCALIGN $64

column:
	PREFETCHT0 AHEAD(R10)
	TERM4(0, Y0)
	TERM4(1, Y1)
	TERM4(2, Y2)
	TERM4(3, Y3)
	ADDQ $column__size, R10
	DECQ CX
	JNZ  column

store:
	STORE4(0, Y0)
	STORE4(1, Y1)
	STORE4(2, Y2)
	STORE4(3, Y3)
	ADDQ $band__size, R8
	DECQ R9
	JNZ  band
	VZEROUPPER
	RET
