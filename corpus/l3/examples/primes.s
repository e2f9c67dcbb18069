# Counts the primes below a0 with a sieve, a1 times over. It prints the count, and leaves it in a0.
# primes.hex is this file, assembled for RV32I and linked at 0x1000.

        .globl  _start
_start: li      sp, 0x8000
        li      s0, 0x10000             # the sieve: a byte for each number, set if it is composite
        add     s1, s0, a0              # its end

round:  mv      t0, s0
clear:  sw      zero, 0(t0)
        addi    t0, t0, 4
        bltu    t0, s1, clear

        li      s2, 0                   # the count
        li      t1, 2                   # the candidate
test:   add     t0, s0, t1
        bgeu    t0, s1, done
        lbu     t2, 0(t0)
        bnez    t2, next
        addi    s2, s2, 1
        li      t2, 1
strike: add     t0, t0, t1
        bgeu    t0, s1, next
        sb      t2, 0(t0)
        j       strike
next:   addi    t1, t1, 1
        j       test

done:   addi    a1, a1, -1
        bgtz    a1, round
        mv      a0, s2
        jal     decimal
        li      a0, '\n'
        ecall
        mv      a0, s2
        ebreak

# Prints a0 in decimal: first the quotient by ten, unless it is zero, and then the remainder.
decimal:
        addi    sp, sp, -8
        sw      ra, 0(sp)
        mv      t0, a0
        li      a0, 0
        li      t1, 10
divide: bltu    t0, t1, digits
        sub     t0, t0, t1
        addi    a0, a0, 1
        j       divide
digits: sw      t0, 4(sp)
        beqz    a0, digit
        jal     decimal
digit:  lw      a0, 4(sp)
        ori     a0, a0, '0'
        ecall
        lw      ra, 0(sp)
        addi    sp, sp, 8
        ret
