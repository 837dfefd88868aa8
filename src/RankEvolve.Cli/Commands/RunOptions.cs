using System.CommandLine;
using RankEvolve.Evaluation;
using RankEvolve.Evolution.Settings;
using RankEvolve.ModelClients.Command;
using RankEvolve.ModelClients.Settings;

namespace RankEvolve.Cli.Commands;

/// <summary>
/// The flags for what may change when a run is resumed: its budget, its model and its limits.
/// </summary>
static class RunOptions
{
    static readonly Option<int?> Steps = CommonOptions.Positive<int>("--steps", "Stop at this many steps in all.");
    static readonly Option<double?> Minutes =
        CommonOptions.Positive<double>("--minutes", "Stop after this many minutes in all.");
    static readonly Option<long?> Tokens =
        CommonOptions.Positive<long>("--tokens", "Stop short of this many tokens in all.");

    static readonly Option<double?> Cost =
        CommonOptions.Positive<double>("--cost", "Stop short of this cost in all. Prices come from the configuration.");

    static readonly Option<int?> Plateau =
        CommonOptions.Positive<int>("--plateau", "Stop after this many steps without a new best.");

    static readonly Option<string?> Model = new("--model")
    {
        Description = "offline (the default), exchange, command, openai/NAME, anthropic/NAME or ollama/NAME.",
        HelpName = "model",
    };

    static readonly Option<string?> BaseUrl = new("--base-url")
    {
        Description = "The model's server.",
        HelpName = "url",
    };

    static readonly Option<string?> Program = new("--command")
    {
        Description = "For --model command: a program, in quotes with its arguments, that reads a prompt and replies.",
        HelpName = "program",
    };

    /// <summary>It cannot change once a run has begun.</summary>
    public static Option<int?> Folds { get; } = CommonOptions.Positive<int>(
        "--folds", "Do it all this many more times, so that each query is held out once and counts in the verdict.");

    /// <summary>Whether the user typed the server's address, which otherwise came from a file.</summary>
    public static bool NamesServer(ParseResult parsed) => parsed.GetValue(BaseUrl) is not null;

    /// <summary>The program that answers for the model "command", if the settings use that.</summary>
    public static AgentCommand? Agent(ParseResult parsed, ModelSettings model) =>
        (parsed.GetValue(Program), model.Mix.Any(choice => choice is { Name: "command", Weight: > 0 })) switch
        {
            (null, false) => null,
            (null, true) => throw AgentCommand.Missing(),
            (_, false) => throw new InputException("--command is for the model \"command\". Add --model command."),
            (var line, true) => AgentCommand.Parse(line),
        };

    public static void AddTo(Command command)
    {
        foreach (var option in (Option[])[Steps, Minutes, Tokens, Cost, Plateau, Model, BaseUrl, Program])
            command.Add(option);
        WorkerOptions.AddTo(command);
        command.Add(CommonOptions.Json);
    }

    public static RunSettings Apply(ParseResult parsed, RunSettings settings) => settings with
    {
        Budget = new BudgetSettings
        {
            Steps = parsed.GetValue(Steps) ?? settings.Budget.Steps,
            Minutes = parsed.GetValue(Minutes) ?? settings.Budget.Minutes,
            Tokens = parsed.GetValue(Tokens) ?? settings.Budget.Tokens,
            Cost = parsed.GetValue(Cost) ?? settings.Budget.Cost,
            Plateau = parsed.GetValue(Plateau) ?? settings.Budget.Plateau,
        },
        Model = settings.Model.With(parsed.GetValue(Model), parsed.GetValue(BaseUrl)),
        Limits = SetupOptions.Read(parsed).Over(settings.Limits),
    };
}
