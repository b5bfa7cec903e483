/* The plots' colours. The colour-blind can tell the curves' apart. */
#ifndef TOOLS_SIM_PALETTE_H
#define TOOLS_SIM_PALETTE_H

#define ORANGE "#e69f00"
#define BLUE "#0072b2"
#define GREEN "#009e73"
#define VERMILION "#d55e00"
#define ALARM_STRIP "#cc79a7"
#define ATTACK_SHADE "#eef0f3"

#define PAGE "#fff"
#define INK "#1f2328"
#define FAINT_INK "#59636e"
#define GRID "#d1d9e0"

#endif
