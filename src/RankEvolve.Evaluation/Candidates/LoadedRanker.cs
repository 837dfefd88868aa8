using System.Diagnostics;
using System.Reflection;
using System.Runtime.Loader;

namespace RankEvolve.Evaluation.Candidates;

/// <summary>A compiled ranker in this process, in a context that can be unloaded.</summary>
sealed class LoadedRanker : IDisposable
{
    const int LongestMessage = 400;

    readonly AssemblyLoadContext context = new("candidate", isCollectible: true);
    readonly ConstructorInfo constructor;

    public LoadedRanker(byte[] assembly, byte[] symbols) => constructor = context
        .LoadFromStream(new MemoryStream(assembly), new MemoryStream(symbols))
        .GetTypes()
        .Single(type => !type.IsAbstract && type.IsSubclassOf(typeof(Ranker)))
        .GetConstructor([typeof(Corpus)])!;

    /// <summary>What a ranker threw, with the line of its source where that is known.</summary>
    public static string Describe(Exception error)
    {
        error = error.GetBaseException();
        var line = new StackTrace(error, fNeedFileInfo: true).GetFrames()
            .FirstOrDefault(frame => frame.GetMethod()?.Module.Assembly.IsCollectible == true)?.GetFileLineNumber();
        var message = error.Message[..Math.Min(error.Message.Length, LongestMessage)];
        return $"{(line > 0 ? $"near line {line}: " : "")}{error.GetType().Name}: {message}";
    }

    public Ranker Create(Corpus corpus) =>
        (Ranker)constructor.Invoke(BindingFlags.DoNotWrapExceptions, null, [corpus], null);

    public void Dispose() => context.Unload();
}
