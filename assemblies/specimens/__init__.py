"""The laboratory tests of a dowel: cantilever, Iosipescu and AASHTO T253."""
