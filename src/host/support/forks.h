/* Lets the application fork after the library has used OpenMP's threads. */
#ifndef RAPIDITY_SUPPORT_FORKS_H
#define RAPIDITY_SUPPORT_FORKS_H

/* Call it before starting threads. */
void forks_allow(void);

#endif
