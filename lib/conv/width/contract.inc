// Lets clang make one instruction of a product and a sum, as g++ does unasked.
#if defined(__clang__)
#pragma clang fp contract(fast)
#endif
