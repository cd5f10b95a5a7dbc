package dev.surestep.models.internal.read;

import dev.surestep.core.internal.Text;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.Locale;
import java.util.Properties;
import java.util.regex.Pattern;

/**
 * A JDBC address with its password taken out, so that no driver can log it.
 *
 * @param url the address for the driver
 * @param properties the user and password, and what else the driver should know
 */
record DatabaseAddress(String url, Properties properties) {
    private static final Pattern USER = Pattern.compile("(?<=//)([^/:@?]*):([^?]*)@");
    private static final Pattern PASSWORD = Pattern.compile("(?i)(?<=[?&])(\\w*password)=([^&]*)&?");

    static DatabaseAddress of(String address, Properties given) {
        Properties properties = new Properties();
        given.stringPropertyNames().forEach(key -> properties.setProperty(key, given.getProperty(key)));
        if (address.startsWith("jdbc:sqlite:")) {
            // Otherwise a misspelt name would create a database.
            properties.setProperty("open_mode", "1");
        }
        String url = USER.matcher(address).replaceFirst(user -> {
            properties.setProperty("user", decoded(user.group(1)));
            properties.setProperty("password", decoded(user.group(2)));
            return "";
        });
        return new DatabaseAddress(
                PASSWORD.matcher(url)
                        .replaceAll(password -> {
                            properties.setProperty(
                                    password.group(1).toLowerCase(Locale.ROOT), decoded(password.group(2)));
                            return "";
                        })
                        .replaceFirst("[?&]$", ""),
                properties);
    }

    private static String decoded(String text) {
        try {
            return URLDecoder.decode(text, StandardCharsets.UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            return text;
        }
    }

    /** Returns the address without its settings. */
    String name() {
        return Text.withoutPasswords(url.replaceFirst("(?s)[?;].*", ""));
    }

    /** Returns a driver's message without any password. */
    String scrub(String message) {
        String password = properties.getProperty("password", "");
        String scrubbed = Text.withoutPasswords(message.replace(url, name()));
        return password.isEmpty() ? scrubbed : scrubbed.replace(password, "***");
    }

    @Override
    public String toString() {
        return name();
    }
}
