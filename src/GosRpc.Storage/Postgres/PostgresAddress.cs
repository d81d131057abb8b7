using System.Text.RegularExpressions;
using Npgsql;

namespace GosRpc.Storage.Postgres;

/// <summary>Reads a database's URL or connection string. No error repeats any of it: it may hold a password.</summary>
internal static partial class PostgresAddress
{
    // libpq's names where they are not Npgsql's.
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["sslmode"] = "SSL Mode",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslpassword"] = "SSL Password",
        ["sslrootcert"] = "Root Certificate",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["channel_binding"] = "Channel Binding",
    };

    /// <exception cref="FormatException">It is neither.</exception>
    public static NpgsqlConnectionStringBuilder Parse(string address)
    {
        var isUrl = UrlScheme().IsMatch(address);
        try
        {
            var settings = isUrl ? FromUrl(address) : new NpgsqlConnectionStringBuilder(address);
            return string.IsNullOrEmpty(settings.Host) ? throw new FormatException() : settings;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException
            or KeyNotFoundException or InvalidCastException)
        {
            throw new FormatException(isUrl
                ? "the database URL is not of the form postgres://user:password@host:port/database?sslmode=MODE; "
                    + "percent-encode any of @ / ? # in the password, and check the parameters' names"
                : "the database is neither a postgres:// URL nor an Npgsql connection string with a Host");
        }
    }

    private static NpgsqlConnectionStringBuilder FromUrl(string address)
    {
        var url = UrlParts().Match(address);
        var settings = url.Success ? new NpgsqlConnectionStringBuilder() : throw new FormatException();
        foreach (var part in (string[])["Username", "Password", "Host", "Port", "Database"])
        {
            if (url.Groups[part].Value is { Length: > 0 } value)
            {
                settings[part] = Uri.UnescapeDataString(value);
            }
        }

        foreach (var parameter in url.Groups["Query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var (name, value) = parameter.Split('=', 2) is [var left, var right]
                ? (Uri.UnescapeDataString(left), Uri.UnescapeDataString(right))
                : throw new FormatException();
            settings[Keywords.GetValueOrDefault(name, name)] = name == "sslmode" ? value.Replace("-", "") : value;
        }

        return settings;
    }

    [GeneratedRegex("^postgres(ql)?://", RegexOptions.IgnoreCase)]
    private static partial Regex UrlScheme();

    // System.Uri refuses the empty host of a Unix socket's URL. No @ may follow the user, so that a piece of a
    // badly encoded password is never taken for a host and printed.
    [GeneratedRegex(
        """
        ^\w+://((?<Username>[^:@/?]*)(:(?<Password>[^@/?]*))?@)?
        (\[(?<Host>[^\]@]+)\]|(?<Host>[^:@/?]*))(:(?<Port>\d+))?
        (/(?<Database>[^@?]*))?(\?(?<Query>[^@]*))?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex UrlParts();
}
