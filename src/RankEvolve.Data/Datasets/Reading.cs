namespace RankEvolve.Data.Datasets;

/// <summary>One way to read a folder, and the evidence for it.</summary>
/// <param name="Files">The part that each file plays.</param>
/// <param name="DocumentsName">How strongly the documents' name says that they are the documents.</param>
/// <param name="JudgmentsName">Likewise for the judgments.</param>
sealed record Reading(FileChoice Files, NameRank DocumentsName, NameRank JudgmentsName)
{
    const double JoiningShare = 0.8;

    // Two readings are close unless one explains this many times as many queries.
    const int ClearLead = 2;

    /// <summary>How many queries have a relevant document in the corpus.</summary>
    public int Queries { get; init; }

    /// <summary>The share of the judged ids that are documents'.</summary>
    public double Share { get; init; }

    /// <summary>Why the files cannot be read in this way, if they cannot.</summary>
    public InputException? Refusal { get; init; }

    public bool Joins => Queries > 0 && Share >= JoiningShare;

    /// <summary>Whether the user could not have said more plainly which file is which.</summary>
    public bool IsCertain => DocumentsName == NameRank.Exact && JudgmentsName == NameRank.Exact;

    public int Names => (int)DocumentsName + (int)JudgmentsName;

    /// <summary>Whether it is clearly better by its names or by what it explains, and no worse by the other.</summary>
    public bool Beats(Reading other)
    {
        if (!Joins)
            return false;

        // A file with one bad cell may still be the one that the user means.
        if (other.Refusal is not null)
            return Names > other.Names && (JudgmentsName > other.JudgmentsName || HasJudgmentsOf(other));
        if (other.Queries == 0)
            return JudgmentsName >= other.JudgmentsName;
        if (Names != other.Names)
            return Names > other.Names && (IsCertain || ClearLead * Queries > other.Queries);

        // Of two files that are both called judgments, the longer need not be the right one.
        var areBothNamed = !HasJudgmentsOf(other) && other.JudgmentsName >= NameRank.Usual;
        return !areBothNamed && Queries >= ClearLead * other.Queries;
    }

    public bool HasJudgmentsOf(Reading other) => Files.Judging.SequenceEqual(other.Files.Judging);
}

/// <summary>How strongly a file's name, or else its columns' names, say which part it plays.</summary>
enum NameRank
{
    None = 0,
    Columns = 1,
    Hint = 2,
    Usual = 4,
    Exact = 6,
}
