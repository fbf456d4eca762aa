#include "textflag.h"

// The twins of multiplyPortable and deviatePortable. A strip is four registers, and a panelRow 256 bytes.

#define CLEAR_SUMS \
	VXORPD Y0, Y0, Y0; VXORPD Y1, Y1, Y1; VXORPD Y2, Y2, Y2; VXORPD Y3, Y3, Y3; \
	VXORPD Y4, Y4, Y4; VXORPD Y5, Y5, Y5; VXORPD Y6, Y6, Y6; VXORPD Y7, Y7, Y7

#define MULTIPLY(offset, upper, lower) \
	VMOVUPD     offset(SI), Y10; \
	VFMADD231PD Y10, Y8, upper;  \
	VFMADD231PD Y10, Y9, lower

// func multiplyAVX2(products *[2]strip, upper, lower *float64, panel *panelRow, rows int)
TEXT ·multiplyAVX2(SB), NOSPLIT, $0-40
	MOVQ products+0(FP), DI
	MOVQ upper+8(FP), AX
	MOVQ lower+16(FP), BX
	MOVQ panel+24(FP), SI
	MOVQ rows+32(FP), CX
	CLEAR_SUMS

row:
	VBROADCASTSD (AX), Y8
	VBROADCASTSD (BX), Y9
	MULTIPLY(0, Y0, Y4)
	MULTIPLY(32, Y1, Y5)
	MULTIPLY(64, Y2, Y6)
	MULTIPLY(96, Y3, Y7)
	ADDQ $8, AX
	ADDQ $8, BX
	ADDQ $256, SI
	DECQ CX
	JNZ  row

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VMOVUPD Y4, 128(DI)
	VMOVUPD Y5, 160(DI)
	VMOVUPD Y6, 192(DI)
	VMOVUPD Y7, 224(DI)
	VZEROUPPER
	RET

// Y12 is the radius, Y13 middle plus radius, and Y15 the mask that clears a sign.
#define DEVIATE(offset, center, first, second) \
	VSUBPD      offset(SI), center, Y14; \
	VANDPD      Y15, Y14, Y14;           \
	VFMADD231PD Y14, Y12, first;         \
	VFMADD231PD (128+offset)(SI), Y13, second

#define STORE_SUM(offset, first, second) \
	VADDPD  first, second, first; \
	VMOVUPD first, offset(DI)

// func deviateAVX2(spread, center *strip, middle, radius *float64, panel *panelRow, rows int)
TEXT ·deviateAVX2(SB), NOSPLIT, $0-48
	MOVQ spread+0(FP), DI
	MOVQ center+8(FP), DX
	MOVQ middle+16(FP), AX
	MOVQ radius+24(FP), BX
	MOVQ panel+32(FP), SI
	MOVQ rows+40(FP), CX
	CLEAR_SUMS
	VMOVUPD  (DX), Y8
	VMOVUPD  32(DX), Y9
	VMOVUPD  64(DX), Y10
	VMOVUPD  96(DX), Y11
	VPCMPEQQ Y15, Y15, Y15
	VPSRLQ   $1, Y15, Y15

row:
	VBROADCASTSD (BX), Y12
	VBROADCASTSD (AX), Y13
	VADDPD       Y12, Y13, Y13
	DEVIATE(0, Y8, Y0, Y4)
	DEVIATE(32, Y9, Y1, Y5)
	DEVIATE(64, Y10, Y2, Y6)
	DEVIATE(96, Y11, Y3, Y7)
	ADDQ $8, AX
	ADDQ $8, BX
	ADDQ $256, SI
	DECQ CX
	JNZ  row

	STORE_SUM(0, Y0, Y4)
	STORE_SUM(32, Y1, Y5)
	STORE_SUM(64, Y2, Y6)
	STORE_SUM(96, Y3, Y7)
	VZEROUPPER
	RET
