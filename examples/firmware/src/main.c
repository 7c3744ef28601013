#define REGISTER(address) (*(volatile unsigned *)(address))
#define RCC_APB2ENR REGISTER(0x40021018)
#define GPIOC_CRH REGISTER(0x40011004)
#define GPIOC_ODR REGISTER(0x4001100c)

int main(void)
{
    RCC_APB2ENR |= 1u << 4;                           /* clock for port C */
    GPIOC_CRH = (GPIOC_CRH & ~(15u << 20)) | 2u << 20; /* PC13 is an output */
    for (;;) {
        GPIOC_ODR ^= 1u << 13;
        for (volatile int wait = 0; wait < 200000; wait++) {
        }
    }
}
