// One line for each generator, in the order in which they are asked. Each file defines the Factory of its name.
TECS_GENERATOR(kcg)
TECS_GENERATOR(scadeOne)
TECS_GENERATOR(embeddedCoder)
TECS_GENERATOR(heptagon)
TECS_GENERATOR(lustre)
TECS_GENERATOR(yakindu)
TECS_GENERATOR(plainC)
