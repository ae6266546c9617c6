/* Given to Clang before each source of the host's simulator. binary.gypi says why. */
#pragma clang optimize off
