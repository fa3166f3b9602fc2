/* Carries out the x86-64 instruction that has just faulted on a mapping with no page behind it. */
#ifndef PANELD_TESTS_VM_BOARD_STORE_H
#define PANELD_TESTS_VM_BOARD_STORE_H

#include <linux/ptrace.h>
#include <linux/sched/task_stack.h>
#include <linux/uaccess.h>

#ifndef CONFIG_X86_64
/* No case uses the registers on another processor. */
static bool take_store(u32 *value)
{
	return false;
}
#else
enum { MOV_REGISTER = 0x89, MOV_CONSTANT = 0xc7, REX = 0x40, REX_WIDE = 0x08, REX_REGISTER = 0x04 };

static u32 register_value(const struct pt_regs *regs, int number)
{
	const unsigned long values[] = { regs->ax,  regs->cx,  regs->dx,  regs->bx,
					 regs->sp,  regs->bp,  regs->si,  regs->di,
					 regs->r8,  regs->r9,  regs->r10, regs->r11,
					 regs->r12, regs->r13, regs->r14, regs->r15 };

	return values[number];
}

/* Steps the program past a 32-bit store, and gives its value. False for any other instruction. */
static bool take_store(u32 *value)
{
	struct pt_regs *regs = task_pt_regs(current);
	u8 code[12], *at = code;

	if (copy_from_user(code, (void __user *)regs->ip, sizeof(code)))
		return false;

	u8 rex = (*at & 0xf0) == REX ? *at++ : 0;
	u8 opcode = *at++, operands = *at++;
	u8 mode = operands >> 6, base = (operands & 7) == 4 ? *at++ & 7 : operands & 7;

	if (rex & REX_WIDE || (opcode != MOV_REGISTER && opcode != MOV_CONSTANT))
		return false;
	if (mode == 1)
		at += 1;
	else if (mode == 2 || base == 5)
		at += 4;
	if (opcode == MOV_CONSTANT) {
		memcpy(value, at, sizeof(*value));
		at += sizeof(*value);
	} else {
		*value = register_value(regs, (operands >> 3 & 7) + (rex & REX_REGISTER ? 8 : 0));
	}
	regs->ip += at - code;
	return true;
}
#endif

#endif
