//go:build !noasm

// The NEON kernels. Each is described by its pure Go twin in twin.go.
//
// A vector holds two numbers, so a group of four vectors is the eight that the kernels work in. Go's assembler
// knows only the fused multiply-add and multiply-subtract of floating-point vectors: a plain product is added to 0.

#include "textflag.h"

#define ZERO(a, b, c, d) \
	VEOR a.B16, a.B16, a.B16; \
	VEOR b.B16, b.B16, b.B16; \
	VEOR c.B16, c.B16, c.B16; \
	VEOR d.B16, d.B16, d.B16

// ADD_PRODUCTS adds the products of the groups (p, q, r, s) and (w, x, y, z) to the group (a, b, c, d).
#define ADD_PRODUCTS(p, q, r, s, w, x, y, z, a, b, c, d) \
	VFMLA p.D2, w.D2, a.D2; \
	VFMLA q.D2, x.D2, b.D2; \
	VFMLA r.D2, y.D2, c.D2; \
	VFMLA s.D2, z.D2, d.D2

// ADD_SCALED adds f times the group (p, q, r, s) to the group (a, b, c, d).
#define ADD_SCALED(f, p, q, r, s, a, b, c, d) ADD_PRODUCTS(f, f, f, f, p, q, r, s, a, b, c, d)

#define SUBTRACT_PRODUCTS(p, q, r, s, w, x, y, z, a, b, c, d) \
	VFMLS p.D2, w.D2, a.D2; \
	VFMLS q.D2, x.D2, b.D2; \
	VFMLS r.D2, y.D2, c.D2; \
	VFMLS s.D2, z.D2, d.D2

// ADD_TO_ROW adds V31 times a group to the eight numbers at R5, and moves R5 on by R6.
#define ADD_TO_ROW(a, b, c, d) \
	VLD1 (R5), [V16.D2, V17.D2, V18.D2, V19.D2]; \
	ADD_SCALED(V31, a, b, c, d, V16, V17, V18, V19); \
	VST1 [V16.D2, V17.D2, V18.D2, V19.D2], (R5); \
	ADD  R6, R5

// tile4x8 is tileGo for a block of four rows and eight columns, whose sums stay in V0…V15.
TEXT ·tile4x8(SB), NOSPLIT, $0-72
	MOVD  depth+0(FP), R0
	FMOVD alpha+8(FP), F31
	MOVD  a+16(FP), R10
	MOVD  aRow+24(FP), R1
	MOVD  aStep+32(FP), R2
	MOVD  b+40(FP), R3
	MOVD  bStep+48(FP), R4
	MOVD  c+56(FP), R5
	MOVD  cRow+64(FP), R6
	VDUP  V31.D[0], V31.D2
	LSL   $3, R2
	LSL   $3, R4
	LSL   $3, R6
	ADD   R1<<3, R10, R11
	ADD   R1<<3, R11, R12
	ADD   R1<<3, R12, R13
	ZERO(V0, V1, V2, V3)
	ZERO(V4, V5, V6, V7)
	ZERO(V8, V9, V10, V11)
	ZERO(V12, V13, V14, V15)

step:
	VLD1.P  (R3)(R4), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1R.P (R10)(R2), [V20.D2]
	VLD1R.P (R11)(R2), [V21.D2]
	VLD1R.P (R12)(R2), [V22.D2]
	VLD1R.P (R13)(R2), [V23.D2]
	ADD_SCALED(V20, V16, V17, V18, V19, V0, V1, V2, V3)
	ADD_SCALED(V21, V16, V17, V18, V19, V4, V5, V6, V7)
	ADD_SCALED(V22, V16, V17, V18, V19, V8, V9, V10, V11)
	ADD_SCALED(V23, V16, V17, V18, V19, V12, V13, V14, V15)
	SUBS    $1, R0
	BGT     step

	ADD_TO_ROW(V0, V1, V2, V3)
	ADD_TO_ROW(V4, V5, V6, V7)
	ADD_TO_ROW(V8, V9, V10, V11)
	ADD_TO_ROW(V12, V13, V14, V15)
	RET

// substituteVector solves row i (R4) of each group of eight columns from the rows k above it.
TEXT ·substituteVector(SB), NOSPLIT, $0-24
	MOVD u+0(FP), R0
	MOVD inverse+8(FP), R1
	MOVD c+16(FP), R2
	MOVD $192, R9         // the bytes in a row of a panel
	MOVD $3, R3           // the groups in it

group:
	MOVD ZR, R4
	MOVD R2, R5 // row i of c

row:
	VLD1 (R5), [V0.D2, V1.D2, V2.D2, V3.D2]
	ADD  R4<<3, R0, R6                      // u(k, i)
	MOVD R2, R7                             // row k of c

above:
	CMP     R5, R7
	BEQ     divide
	VLD1R.P (R6)(R9), [V8.D2]
	VLD1.P  (R7)(R9), [V4.D2, V5.D2, V6.D2, V7.D2]
	SUBTRACT_PRODUCTS(V8, V8, V8, V8, V4, V5, V6, V7, V0, V1, V2, V3)
	B       above

divide:
	ADD   R4<<3, R1, R6
	VLD1R (R6), [V8.D2]
	ZERO(V4, V5, V6, V7)
	ADD_SCALED(V8, V0, V1, V2, V3, V4, V5, V6, V7)
	VST1  [V4.D2, V5.D2, V6.D2, V7.D2], (R5)
	ADD   R9, R5
	ADD   $1, R4
	CMP   $8, R4
	BLT   row

	ADD  $64, R2
	SUBS $1, R3
	BGT  group
	RET

TEXT ·dotsVector(SB), NOSPLIT, $0-64
	MOVD  rows+0(FP), R0
	MOVD  width+8(FP), R1
	FMOVD alpha+16(FP), F31
	MOVD  a+24(FP), R2
	MOVD  aRow+32(FP), R3
	MOVD  b+40(FP), R4
	MOVD  bRow+48(FP), R5
	MOVD  y+56(FP), R6
	FMOVD $1.0, F30
	VDUP  V30.D[0], V30.D2

row:
	MOVD R1, R7
	MOVD R2, R8
	MOVD R4, R9
	ZERO(V0, V1, V2, V3)

across:
	VLD1.P 64(R8), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1.P 64(R9), [V8.D2, V9.D2, V10.D2, V11.D2]
	ADD_PRODUCTS(V4, V5, V6, V7, V8, V9, V10, V11, V0, V1, V2, V3)
	SUBS   $8, R7
	BGT    across

	VFMLA   V30.D2, V1.D2, V0.D2
	VFMLA   V30.D2, V3.D2, V2.D2
	VFMLA   V30.D2, V2.D2, V0.D2
	VDUP    V0.D[1], V1.D2
	FADDD   F1, F0
	FMULD   F31, F0
	FMOVD   (R6), F1
	FADDD   F1, F0
	FMOVD.P F0, 8(R6)
	ADD     R3<<3, R2
	ADD     R5<<3, R4
	SUBS    $1, R0
	BGT     row
	RET

// ADD_ROW adds f times the next eight numbers at a pointer to the group V0…V3.
#define ADD_ROW(pointer, f) \
	VLD1.P 64(pointer), [V4.D2, V5.D2, V6.D2, V7.D2]; \
	ADD_SCALED(f, V4, V5, V6, V7, V0, V1, V2, V3)

// combineVector takes four rows at a time.
TEXT ·combineVector(SB), NOSPLIT, $0-48
	MOVD rows+0(FP), R0
	MOVD width+8(FP), R1
	MOVD a+16(FP), R2
	MOVD aRow+24(FP), R3
	MOVD z+32(FP), R4
	MOVD y+40(FP), R5

fourRows:
	VLD4R.P 32(R4), [V16.D2, V17.D2, V18.D2, V19.D2]
	MOVD    R2, R10
	ADD     R3<<3, R10, R11
	ADD     R3<<3, R11, R12
	ADD     R3<<3, R12, R13
	ADD     R3<<3, R13, R2
	MOVD    R1, R7
	MOVD    R5, R8

across:
	VLD1   (R8), [V0.D2, V1.D2, V2.D2, V3.D2]
	ADD_ROW(R10, V16)
	ADD_ROW(R11, V17)
	ADD_ROW(R12, V18)
	ADD_ROW(R13, V19)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R8)
	SUBS   $8, R7
	BGT    across

	SUBS $4, R0
	BGT  fourRows
	RET

TEXT ·mixVector(SB), NOSPLIT, $0-64
	MOVD rows+0(FP), R0
	MOVD width+8(FP), R1
	MOVD a+16(FP), R2
	MOVD aRow+24(FP), R3
	MOVD own+32(FP), R4
	MOVD next+40(FP), R5
	MOVD dst+48(FP), R6
	MOVD dstRow+56(FP), R9

row:
	VLD1R.P 8(R4), [V16.D2]
	VLD1R.P 8(R5), [V17.D2]
	MOVD    R2, R10
	ADD     R3<<3, R2
	MOVD    R2, R11
	MOVD    R1, R7
	MOVD    R6, R8

across:
	ZERO(V0, V1, V2, V3)
	ADD_ROW(R10, V16)
	ADD_ROW(R11, V17)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R8)
	SUBS   $8, R7
	BGT    across

	ADD  R9<<3, R6
	SUBS $1, R0
	BGT  row
	RET

// HORNER sets a group to the next term of the series at R14, plus t² (V4…V7) times the sum so far.
#define HORNER(p, q, r, s, a, b, c, d) \
	VLD1.P 64(R14), [a.D2, b.D2, c.D2, d.D2]; \
	ADD_PRODUCTS(V4, V5, V6, V7, p, q, r, s, a, b, c, d)

#define TWO_TERMS(a, b, c, d) \
	HORNER(a, b, c, d, V8, V9, V10, V11); \
	HORNER(V8, V9, V10, V11, a, b, c, d)

// SERIES sums the eleven terms at R14 into a group.
#define SERIES(a, b, c, d) \
	VLD1.P 64(R14), [a.D2, b.D2, c.D2, d.D2]; \
	TWO_TERMS(a, b, c, d); \
	TWO_TERMS(a, b, c, d); \
	TWO_TERMS(a, b, c, d); \
	TWO_TERMS(a, b, c, d); \
	TWO_TERMS(a, b, c, d)

// phasorsVector takes the series of sin πt / t and cos πt in t², highest power first, each term eight times over.
TEXT ·phasorsVector(SB), NOSPLIT, $0-80
	MOVD  rows+0(FP), R0
	MOVD  directions+16(FP), R2
	MOVD  series+48(FP), R3
	MOVD  cos+56(FP), R4
	MOVD  sin+64(FP), R5
	MOVD  dstRow+72(FP), R6
	FMOVD $1.0, F30
	VDUP  V30.D[0], V30.D2
	MOVD  $0x4338000000000000, R7 // 1.5·2⁵², near which every number is whole
	VDUP  R7, V31.D2

row:
	VLD3R.P 24(R2), [V24.D2, V25.D2, V26.D2]
	MOVD    width+8(FP), R7
	MOVD    x+24(FP), R10
	MOVD    y+32(FP), R11
	MOVD    z+40(FP), R12
	MOVD    R4, R8
	MOVD    R5, R9

across:
	// t is r·p, in turns.
	ZERO(V0, V1, V2, V3)
	ADD_ROW(R10, V24)
	ADD_ROW(R11, V25)
	ADD_ROW(R12, V26)

	// Adding V31 and taking it away leaves the whole turns, which t then loses.
	VMOV V31.B16, V4.B16
	VMOV V31.B16, V5.B16
	VMOV V31.B16, V6.B16
	VMOV V31.B16, V7.B16
	ADD_SCALED(V30, V0, V1, V2, V3, V4, V5, V6, V7)
	SUBTRACT_PRODUCTS(V30, V30, V30, V30, V31, V31, V31, V31, V4, V5, V6, V7)
	SUBTRACT_PRODUCTS(V30, V30, V30, V30, V4, V5, V6, V7, V0, V1, V2, V3)

	// V8…V11 become sin πt, and V16…V19 cos πt.
	ZERO(V4, V5, V6, V7)
	ADD_PRODUCTS(V0, V1, V2, V3, V0, V1, V2, V3, V4, V5, V6, V7)
	MOVD R3, R14
	SERIES(V12, V13, V14, V15)
	SERIES(V16, V17, V18, V19)
	ZERO(V8, V9, V10, V11)
	ADD_PRODUCTS(V0, V1, V2, V3, V12, V13, V14, V15, V8, V9, V10, V11)

	// sin 2a = 2 sin a cos a, and cos 2a = cos² a − sin² a.
	ZERO(V0, V1, V2, V3)
	ADD_PRODUCTS(V8, V9, V10, V11, V16, V17, V18, V19, V0, V1, V2, V3)
	ADD_SCALED(V30, V0, V1, V2, V3, V0, V1, V2, V3)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R9)
	ZERO(V4, V5, V6, V7)
	ADD_PRODUCTS(V16, V17, V18, V19, V16, V17, V18, V19, V4, V5, V6, V7)
	SUBTRACT_PRODUCTS(V8, V9, V10, V11, V8, V9, V10, V11, V4, V5, V6, V7)
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], 64(R8)
	SUBS   $8, R7
	BGT    across

	ADD  R6<<3, R4
	ADD  R6<<3, R5
	SUBS $1, R0
	BGT  row
	RET
