using DiffPlex;

namespace RankEvolve.Evolution.Patches;

/// <summary>Turns a reply into a program, and a program into a reply.</summary>
static class Patch
{
    /// <summary>
    /// Applies the reply's blocks in order, or takes the whole program that it holds. The child has the parent's line
    /// endings, and equals the parent if no block changes anything.
    /// </summary>
    /// <exception cref="PatchException">Some part of the reply does not apply, so none of it is used.</exception>
    public static string Apply(string reply, string parent)
    {
        var replyLines = Lines(reply);
        var blocks = Block.Parse(replyLines);
        var child = blocks.Count > 0 ? Edit(Lines(parent), blocks) : Rewrite(replyLines);
        if (parent.Contains("\r\n", StringComparison.Ordinal))
            child = child.Replace("\n", "\r\n", StringComparison.Ordinal);
        return EvolveBlocks.Confine(parent, child);
    }

    /// <summary>Blocks that <see cref="Apply"/> turns back into the child.</summary>
    public static string Write(string parent, string child)
    {
        var (text, wanted) = (Lines(parent), Lines(child));
        var changes = Differ.Instance
            .CreateDiffs(string.Join('\n', text), string.Join('\n', wanted), false, false, new LineFeedChunker())
            .DiffBlocks;
        List<Block> blocks = [];
        foreach (var change in changes)
        {
            // The earlier changes are already made, so the text is the child's up to this one.
            var (start, end) = (change.InsertStartB, change.InsertStartB + change.DeleteCountA);
            var inserted = wanted.AsSpan(start, change.InsertCountB);
            var (from, to) = Widen(text, start, end);
            blocks.Add(new(text[from..to], [.. text[from..start], .. inserted, .. text[end..to]]));
            text = [.. text[..start], .. inserted, .. text[end..]];
        }
        return blocks.Count > 0 && !blocks.Exists(block => block.Search.All(string.IsNullOrWhiteSpace))
            ? string.Concat(blocks)
            : new Block(Lines(parent), wanted).ToString();
    }

    /// <summary>The idea that the reply states, in one short line, or nothing.</summary>
    public static string Idea(string reply) => ReplyText.Idea(Lines(reply));

    static string[] Lines(string text) => text.Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n');

    static string Edit(string[] text, List<Block> blocks)
    {
        // Every faulty block is reported at once, because repairs are few and each costs a call.
        List<string> faults = [];
        foreach (var (index, block) in blocks.Index())
        {
            try
            {
                text = BlockMatcher.Apply(block, text);
            }
            catch (PatchException fault)
            {
                faults.Add($"Block {index + 1} of {blocks.Count}: {fault.Message}");
            }
        }
        return faults.Count == 0
            ? string.Join('\n', text)
            : throw new PatchException(string.Join("\n\n", faults.Take(4)) +
                "\n\nNo block was applied. Send all of them again, corrected.");
    }

    static string Rewrite(string[] reply) => ReplyText.WholeProgram(reply) ?? throw new PatchException(
        $"The reply holds no SEARCH/REPLACE block and no whole program. Write each change as:\n{Block.Form}");

    /// <summary>Adds lines on both sides until the range can stand as a SEARCH.</summary>
    static (int From, int To) Widen(string[] text, int from, int to)
    {
        while (to - from < text.Length &&
            (text[from..to].All(string.IsNullOrWhiteSpace) || BlockMatcher.Exact(text[from..to], text).Count > 1))
        {
            (from, to) = (Math.Max(from - 1, 0), Math.Min(to + 1, text.Length));
        }
        return (from, to);
    }

    // DiffPlex's own line chunker also breaks at a lone carriage return.
    sealed class LineFeedChunker : IChunker
    {
        public IReadOnlyList<string> Chunk(string text) => text.Split('\n');
    }
}
