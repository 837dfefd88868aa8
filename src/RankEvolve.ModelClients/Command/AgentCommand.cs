using RankEvolve.Evaluation;

namespace RankEvolve.ModelClients.Command;

/// <summary>A program that answers prompts. It is no setting, so that no file can make a run start a program.</summary>
/// <param name="Program">A full path.</param>
/// <param name="Arguments">Passed as they are, with no shell.</param>
sealed record AgentCommand(string Program, IReadOnlyList<string> Arguments)
{
    // On Windows a backslash parts folders, and escapes nothing.
    static readonly bool Escapes = !OperatingSystem.IsWindows();

    public static InputException Missing() => new(
        "The model \"command\" needs --command 'PROGRAM ARGS' on the command line, for resume too. "
        + "It is never read from a configuration or a run's folder.");

    /// <summary>Splits a line at white space, with a shell's quotes and none of its expansions.</summary>
    /// <exception cref="InputException">A quote is left open, or there is no such program.</exception>
    public static AgentCommand Parse(string line)
    {
        if (Split(line) is not [var name, .. var arguments])
            throw new InputException("--command is empty. Give it a program and its arguments, in quotes.");
        var program = Find(name) ?? throw new InputException(
            $"--command: there is no program \"{name}\". Install it, or give its path.");
        return new(program, [.. arguments.Select(Anchor)]);
    }

    /// <summary>Looks on PATH only, unless the name is a path. The runtime would try the working folder too.</summary>
    public static string? Find(string name)
    {
        var folders = Path.GetFileName(name) != name
            ? [""]
            : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Where(Path.IsPathRooted);
        string[] endings = OperatingSystem.IsWindows() ? [".exe", ".cmd", ".bat", ""] : [""];
        return folders.SelectMany(_ => endings, (folder, ending) => Path.Combine(folder, name + ending))
            .Where(File.Exists).Select(path => Path.GetFullPath(path)).FirstOrDefault();
    }

    /// <summary>The program runs in another folder, where a script's relative path would lead nowhere.</summary>
    static string Anchor(string argument) =>
        argument.AsSpan().ContainsAny('.', '/') && File.Exists(argument) ? Path.GetFullPath(argument) : argument;

    static List<string> Split(string line)
    {
        var (words, word, quote) = (new List<string>(), (string?)null, (char?)null);
        for (var at = 0; at < line.Length; at++)
        {
            var c = line[at];
            if (Escapes && (quote, line[at..]) is (null, ['\\', _, ..]) or ('"', ['\\', '"' or '\\', ..]))
            {
                word += line[++at];
            }
            else if (c == quote || quote is null && c is '"' or '\'')
            {
                (word, quote) = (word ?? "", quote is null ? c : null);
            }
            else if (quote is not null || !char.IsWhiteSpace(c))
            {
                word += c;
            }
            else if (word is not null)
            {
                words.Add(word);
                word = null;
            }
        }
        return quote is not null ? throw new InputException($"--command: a {quote} is left open. Close it.")
            : word is null ? words
            : [.. words, word];
    }
}
