package dev.surestep.core;

/** Thrown when data, a file or a setting cannot be used. The message names the place and the cause. */
public final class BadInputException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    /** Creates an exception with a message for the user. */
    public BadInputException(String message) {
        super(message);
    }

    /** Creates an exception with a message for the user and the fault behind it. */
    public BadInputException(String message, Throwable cause) {
        super(message, cause);
    }
}
