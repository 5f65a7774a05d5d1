// SHA-1's compression function: FIPS 180-4, section 6.1.2.
//
// R0 to R4 are the working variables.

#include "textflag.h"
#include "words_wasm.h"

#define PARITY(b, c, d) GET(b); GET(c); I32Xor; GET(d); I32Xor

// A round renames the variables rather than moving them. ROTATE goes to the right.
#define ROUND(i, F, k, a, b, c, d, e) \
	LOAD(R8, 4*i); I32Const $(k); I32Add; GET(e); I32Add; F(b, c, d); I32Add; ROTATE(a, 27); I32Add; SET(e); \
	ROTATE(b, 2); SET(b)

// ROUNDS makes those before the nth. A constant with its top bit set is written as a negative number.
#define ROUNDS(n, F, k) \
	Loop; \
		ROUND(0, F, k, R0, R1, R2, R3, R4); \
		ROUND(1, F, k, R4, R0, R1, R2, R3); \
		ROUND(2, F, k, R3, R4, R0, R1, R2); \
		ROUND(3, F, k, R2, R3, R4, R0, R1); \
		ROUND(4, F, k, R1, R2, R3, R4, R0); \
		ADVANCE(R8, 20); \
	REPEAT_BELOW(4*n)

// EXTEND computes word i+16 of the schedule.
#define EXTEND(i) \
	GET(R8); LOAD(R8, 4*i); LOAD(R8, 4*(i+2)); I32Xor; LOAD(R8, 4*(i+8)); I32Xor; LOAD(R8, 4*(i+13)); I32Xor; \
	I32Const $1; I32Rotl; I32Store $(4*(i+16))

// func compress1(s *state, block *[64]byte)
TEXT ·compress1(SB), NOSPLIT, $320-16
	MOVD s+0(FP), R11
	MOVD block+8(FP), R9

	READ_BLOCK

	Get SP; SET(R8)
	Loop
		EXTEND(0); EXTEND(1); EXTEND(2); EXTEND(3)
		ADVANCE(R8, 16)
	REPEAT_BELOW(256)

	START(0, R0); START(1, R1); START(2, R2); START(3, R3); START(4, R4)
	Get SP; SET(R8)
	ROUNDS(20, CHOOSE, 0x5a827999)
	ROUNDS(40, PARITY, 0x6ed9eba1)
	ROUNDS(60, MAJORITY, 0x8f1bbcdc-0x100000000)
	ROUNDS(80, PARITY, 0xca62c1d6-0x100000000)

	FINISH(0, R0); FINISH(1, R1); FINISH(2, R2); FINISH(3, R3); FINISH(4, R4)
	RET
