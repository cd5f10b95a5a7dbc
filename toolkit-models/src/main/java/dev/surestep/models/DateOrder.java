package dev.surestep.models;

/** How to read a date such as 01/02/03; see {@link ReadOptions#withDateOrder}. */
public enum DateOrder {
    /** 1 February 2003. */
    DAY_FIRST,
    /** 2 January 2003. */
    MONTH_FIRST,
    /** 3 February 2001. */
    YEAR_FIRST
}
