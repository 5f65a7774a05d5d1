// What both compression functions do with words of 32 bits.
//
// R8 points into the schedule, which is the frame, R9 into the block and R11 at the state.

// Go's registers have 64 bits. The browser's compiler drops these conversions.
#define GET(r) Get r; I32WrapI64
#define SET(r) I64ExtendI32U; Set r
#define LOAD(r, offset) GET(r); I32Load $(offset)
#define ADVANCE(r, n) Get r; I64Const $(n); I64Add; Set r
#define REPEAT_BELOW(n) GET(R8); Get SP; I32Const $(n); I32Add; I32LtU; BrIf $0; End

#define ROTATE(r, n) GET(r); I32Const $(n); I32Rotr
#define CHOOSE(e, f, g) GET(f); GET(g); I32Xor; GET(e); I32And; GET(g); I32Xor
#define MAJORITY(a, b, c) GET(a); GET(b); I32Xor; GET(b); GET(c); I32Xor; I32And; GET(b); I32Xor

// READ puts a big-endian word of the block into the schedule.
#define READ(i) \
	LOAD(R9, 4*i); SET(R0); GET(R8); \
	ROTATE(R0, 24); I32Const $0x00ff00ff; I32And; ROTATE(R0, 8); I32Const $-0x00ff0100; I32And; I32Or; I32Store $(4*i)

#define START(i, r) LOAD(R11, 4*i); SET(r)
#define FINISH(i, r) GET(R11); LOAD(R11, 4*i); GET(r); I32Add; I32Store $(4*i)

// READ_BLOCK makes the block at R9 the first 16 words of the schedule.
#define READ_BLOCK \
	Get SP; SET(R8); \
	Loop; \
		READ(0); READ(1); READ(2); READ(3); \
		ADVANCE(R8, 16); ADVANCE(R9, 16); \
	REPEAT_BELOW(64)
