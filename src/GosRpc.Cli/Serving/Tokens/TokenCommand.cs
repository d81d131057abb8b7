using System.CommandLine;
using GosRpc.Cli.Output;
using GosRpc.Server.Access;

namespace GosRpc.Cli.Serving.Tokens;

/// <summary><c>gos token add|list|revoke</c>. They edit a file, and need no server.</summary>
internal sealed class TokenCommand : Command
{
    private static readonly TextColumn[] Columns = [new("Name"), new("Role"), new("Schedulers"), new("Created")];

    private readonly Flag _file = new("--tokens", "FILE", "The token file.");
    private readonly Argument<string> _name = new("NAME") { Description = "Who or what holds the token." };

    private readonly Option<string> _role = new("--role")
    {
        HelpName = "read|submit|admin",
        Description = "read may get, list and watch; submit may also place jobs; admin may also create and delete.",
        Required = true,
    };

    private readonly Option<string> _schedulers = new("--schedulers")
    {
        HelpName = "PATTERN",
        Description = "The shared schedulers that it may use or see, with * and ? as wildcards.",
        DefaultValueFactory = _ => TokenEntry.AnyScheduler,
    };

    public TokenCommand()
        : base("token", "Manage the bearer tokens that 'gos serve --tokens' accepts.")
    {
        Define(new("add", "Print a new token, and store its hash.") { _name, _role, _schedulers }, AddAsync);
        Define(new("list", "List the tokens' names and rights."), ListAsync);
        Define(new("revoke", "Remove a token. Running servers end its streams.") { _name }, RevokeAsync);
    }

    private void Define(Command command, Func<ParseResult, TokenFile, Task> action)
    {
        command.Options.Add(_file.Option);
        command.SetDiscreetAction(parsed => action(parsed, new TokenFile(
            _file.Read(parsed, Environment.GetEnvironmentVariable)?.Text
            ?? throw new CommandException($"give --tokens FILE, or set {_file.Variable}.", ExitCodes.Usage))));
        Subcommands.Add(command);
    }

    private async Task AddAsync(ParseResult parsed, TokenFile file)
    {
        var name = new Setting(_name.Name, parsed.GetRequiredValue(_name));
        var pattern = new Setting(_schedulers.Name, parsed.GetRequiredValue(_schedulers));
        var role = new Setting(_role.Name, parsed.GetRequiredValue(_role));
        var token = TokenEntry.NewToken();
        var entry = new TokenEntry(
            name.AsMatchOf(TokenEntry.ValidName(), TokenEntry.NameRule),
            role.AsOneOf([.. Enum.GetValues<Role>().Select(choice => (TokenEntry.NameOf(choice), choice))]),
            pattern.AsMatchOf(TokenEntry.ValidPattern(), TokenEntry.PatternRule),
            TokenEntry.HashOf(token),
            DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds()));
        await file.EditAsync(mayBeNew: true, entries => entries.Add(entries.Exists(other => other.Name == entry.Name)
            ? throw new CommandException($"there is a token named '{entry.Name}'. Revoke it, or choose another name.")
            : entry));

        using var output = StandardOutput.Open();
        output.WriteLine(token);
    }

    private static Task ListAsync(ParseResult parsed, TokenFile file)
    {
        var rows = file.Read().ConvertAll<string[]>(entry =>
            [entry.Name, TokenEntry.NameOf(entry.Role), entry.Schedulers, $"{entry.Created.UtcDateTime:s}Z"]);
        using var output = StandardOutput.Open();
        TextTable.Write(Terminal.Open(output), Columns, rows);
        return Task.CompletedTask;
    }

    /// <summary>Whoever finds a leaked token may not know its name, so the token itself serves too.</summary>
    private Task RevokeAsync(ParseResult parsed, TokenFile file) => file.EditAsync(mayBeNew: false, entries =>
    {
        var name = parsed.GetRequiredValue(_name);
        var hash = TokenEntry.HashOf(name);
        if (entries.RemoveAll(entry => entry.Name == name || entry.Sha256 == hash) == 0)
        {
            throw new CommandException($"there is no token '{name}'. 'gos token list' shows the names.");
        }
    });
}
