/** Throws in the host, so it never returns. */
export declare function outOfMemory(): void;

/** Lets the host end a long search, by throwing, when its time is up. */
export declare function checkpoint(): void;
