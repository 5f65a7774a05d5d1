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

// locals reads the declarations that open a function, and returns their bytes.
func (r *reader) locals() []byte {
	from := r.rest
	for range 2 * r.number() { // each has a count and a type
		r.spelt()
	}
	return from[:len(from)-len(r.rest)]
}

// instruction reads one of those that Go writes, and returns its opcode.
func (r *reader) instruction() byte {
	op, numbers := r.bytes(1)[0], 0
	switch {
	case op == block, op == loop, op == ifThen, op == br, op == brIf, op == call, op == i32Const, op == i64Const,
		localGet <= op && op <= globalSet, lastStore < op && op <= memoryGrow:
		numbers = 1
	case op == callIndirect, firstLoad <= op && op <= lastStore:
		numbers = 2
	case op == brTable:
		numbers = r.number() + 1
	case op == f32Const || op == f64Const:
		r.bytes(4 << (op - f32Const))
	case op == extended: // memory.copy and memory.fill name their memories
		numbers = map[int]int{10: 2, 11: 1}[r.number()]
	}
	for ; numbers > 0 && r.err == nil; numbers-- {
		r.spelt()
	}
	return op
}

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
	p.copy(main, r.locals())
	for depth := 0; len(r.rest) > 0; {
		from := r.rest
		op := r.instruction()
		operands := reader{rest: from[1 : len(from)-len(r.rest)]}
		if op >= returnConst && op != extended {
			r.err = errModule
		}
		if r.err != nil {
			return
		}
		if op == i32Const || op == i64Const {
			p.constant(op, operands.rest, r)
			continue
		}
		switch p.copy(main, []byte{op}); {
		case op == block || op == loop || op == ifThen:
			depth++
		case op == end:
			depth--
		case op == br || op == brIf: // most go to the innermost blocks, or to the outermost
			label := operands.number()
			p.put(main, min(2*label, 2*(depth-label)+1))
		case op == brTable:
			p.put(tables, operands.number())
			for last := 0; len(operands.rest) > 0; {
				label := operands.number()
				p.putSigned(tables, label-last)
				last = label
			}
		case firstLoad <= op && op <= lastStore:
			p.copy(main, operands.spelt()) // the alignment
			p.offset(op, operands.number())
		}
		p.copy(main, operands.rest)
	}
}

// constant tells a constant's kind by the instruction that comes next in r.
func (p *packer) constant(op byte, spelt []byte, r *reader) {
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
