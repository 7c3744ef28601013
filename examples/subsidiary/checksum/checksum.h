#ifndef CHECKSUM_H
#define CHECKSUM_H

unsigned long adler32(const char *text);

#endif
