// SHA-256's compression function: FIPS 180-4, section 6.2.2.
//
// R0 to R7 are the working variables. R10 points into the constants.

#include "textflag.h"
#include "words_wasm.h"

#define BIG_SIGMA(r, x, y, z) ROTATE(r, x); ROTATE(r, y); I32Xor; ROTATE(r, z); I32Xor
#define SMALL_SIGMA(r, x, y, z) ROTATE(r, x); ROTATE(r, y); I32Xor; GET(r); I32Const $(z); I32ShrU; I32Xor

// A round renames the variables rather than moving them.
#define ROUND(i, a, b, c, d, e, f, g, h) \
	LOAD(R8, 4*i); LOAD(R10, 4*i); I32Add; GET(h); I32Add; \
	CHOOSE(e, f, g); I32Add; BIG_SIGMA(e, 6, 11, 25); I32Add; SET(h); \
	GET(d); GET(h); I32Add; SET(d); \
	GET(h); MAJORITY(a, b, c); I32Add; BIG_SIGMA(a, 2, 13, 22); I32Add; SET(h)

// EXTEND computes word i+16 of the schedule.
#define EXTEND(i) \
	LOAD(R8, 4*(i+1)); SET(R0); LOAD(R8, 4*(i+14)); SET(R1); \
	GET(R8); LOAD(R8, 4*i); LOAD(R8, 4*(i+9)); I32Add; \
	SMALL_SIGMA(R0, 7, 18, 3); I32Add; SMALL_SIGMA(R1, 17, 19, 10); I32Add; I32Store $(4*(i+16))

// func compress256(s *state, block *[64]byte, constants *[64]uint32)
TEXT ·compress256(SB), NOSPLIT, $256-24
	MOVD s+0(FP), R11
	MOVD block+8(FP), R9
	MOVD constants+16(FP), R10

	READ_BLOCK

	Get SP; SET(R8)
	Loop
		EXTEND(0); EXTEND(1); EXTEND(2); EXTEND(3)
		ADVANCE(R8, 16)
	REPEAT_BELOW(192)

	START(0, R0); START(1, R1); START(2, R2); START(3, R3)
	START(4, R4); START(5, R5); START(6, R6); START(7, R7)
	Get SP; SET(R8)
	Loop
		ROUND(0, R0, R1, R2, R3, R4, R5, R6, R7)
		ROUND(1, R7, R0, R1, R2, R3, R4, R5, R6)
		ROUND(2, R6, R7, R0, R1, R2, R3, R4, R5)
		ROUND(3, R5, R6, R7, R0, R1, R2, R3, R4)
		ROUND(4, R4, R5, R6, R7, R0, R1, R2, R3)
		ROUND(5, R3, R4, R5, R6, R7, R0, R1, R2)
		ROUND(6, R2, R3, R4, R5, R6, R7, R0, R1)
		ROUND(7, R1, R2, R3, R4, R5, R6, R7, R0)
		ADVANCE(R8, 32); ADVANCE(R10, 32)
	REPEAT_BELOW(256)

	FINISH(0, R0); FINISH(1, R1); FINISH(2, R2); FINISH(3, R3)
	FINISH(4, R4); FINISH(5, R5); FINISH(6, R6); FINISH(7, R7)
	RET
