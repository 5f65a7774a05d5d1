package wasmpack

// The opcodes that are treated apart, by their names in the specification.
const (
	block, loop, ifThen, end         = 0x02, 0x03, 0x04, 0x0b
	br, brIf, brTable                = 0x0c, 0x0d, 0x0e
	call, callIndirect               = 0x10, 0x11
	localGet, localSet, globalSet    = 0x20, 0x21, 0x24
	firstLoad, firstStore, lastStore = 0x28, 0x36, 0x3e
	i64Store, memoryGrow             = 0x37, 0x40
	i32Const, i64Const               = 0x41, 0x42
	f32Const, f64Const               = 0x43, 0x44
	extended                         = 0xfc
)

// Opcodes of our own, for constants that stand in another stream. Go's calls store where they
// return to, and its jumps set the first local to their place in the function. Both count up.
const returnConst, addressConst, jumpConst = 0xf0, 0xf1, 0xf2

// An offset up to smallOffset stands as it is. The two numbers after it say where to find any other.
const smallOffset, nextWord, otherOffset = 24, 25, 26

func (p *packer) code(r *reader) error {
	count := r.number()
	p.put(main, count)
	for range count { // a function's size follows from its last end
		function := reader{rest: r.bytes(r.number())}
		if p.function(&function); function.err != nil {
			return function.err
		}
	}
	return r.err
}

func (p *packer) function(r *reader) {
	copyNumbers := func(count int) {
		for range count {
			p.copy(main, r.spelt())
		}
	}
	locals := r.number()
	p.put(main, locals)
	copyNumbers(2 * locals)
	for depth := 0; len(r.rest) > 0; {
		op := r.bytes(1)[0]
		if op == i32Const || op == i64Const {
			p.constant(op, r)
			continue
		}
		switch p.copy(main, []byte{op}); {
		case op == block || op == loop || op == ifThen:
			depth++
			copyNumbers(1)
		case op == end:
			depth--
		case op == br || op == brIf: // most go to the innermost blocks, or to the outermost
			label := r.number()
			p.put(main, min(2*label, 2*(depth-label)+1))
		case op == brTable:
			count, last := r.number(), 0
			p.put(tables, count)
			for i := 0; i <= count && r.err == nil; i++ {
				label := r.number()
				p.putSigned(tables, label-last)
				last = label
			}
		case firstLoad <= op && op <= lastStore:
			copyNumbers(1)
			p.offset(op, r.number())
		case op == call, localGet <= op && op <= globalSet, lastStore < op && op <= memoryGrow:
			copyNumbers(1)
		case op == callIndirect:
			copyNumbers(2)
		case op == f32Const || op == f64Const:
			p.copy(main, r.bytes(4<<(op-f32Const)))
		case op == extended: // memory.copy and memory.fill name their memories
			kind := r.number()
			p.put(main, kind)
			copyNumbers(map[int]int{10: 2, 11: 1}[kind])
		case op >= returnConst:
			r.err = errModule
		}
	}
}

func (p *packer) constant(op byte, r *reader) {
	spelt := r.spelt()
	switch value := valueOf(spelt); {
	case op == i64Const && len(spelt) == 5 && 1<<28 <= value && value < 1<<30 && r.isNext(i64Store):
		p.copy(main, []byte{returnConst})
		p.putSigned(returns, value-p.lastReturn)
		p.lastReturn = value
	case op == i64Const && (len(spelt) == 3 || len(spelt) == 4):
		p.copy(main, []byte{addressConst})
		p.copy(addresses, spelt)
	case op == i32Const && r.isNext(localSet, 0) && (len(spelt) == 1 && value < 1<<6 || len(spelt) == 2 && 1<<6 <= value && value < 1<<13):
		p.copy(main, []byte{jumpConst})
		p.putSigned(jumps, value-p.lastReturn&0xffff)
	default:
		p.copy(main, append([]byte{op}, spelt...))
	}
}

func (p *packer) offset(op byte, offset int) {
	last := &p.lastOffset[0]
	if op >= firstStore {
		last = &p.lastOffset[1]
	}
	switch {
	case offset <= smallOffset:
		p.put(main, offset)
	case offset == *last+8:
		p.put(main, nextWord)
	default:
		p.put(main, otherOffset)
		p.put(offsets, offset)
	}
	*last = offset
}
