/** The limits that no option changes. */

/** The largest request body. The reference's client needs less than half of this for its largest. */
export const MOST_BODY_BYTES = 8 << 20;
/** How many requests may wait for a worker. */
export const MOST_WAITING = 256;
/** How long each may wait. */
export const LONGEST_WAIT_SECONDS = 10;
/** How long a signed address works. */
export const LINK_SECONDS = 3600;
/** How many dataset IDs one request may name. */
export const MOST_IDS = 10_000;
/** How many data IDs one query may bring along. */
export const MOST_UPLOADED_ROWS = 100_000;
