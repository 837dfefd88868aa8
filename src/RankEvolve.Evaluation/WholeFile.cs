namespace RankEvolve.Evaluation;

static class WholeFile
{
    /// <summary>
    /// Writes a text file so that a reader, or a crash, finds the old one or the new one and never a part.
    /// </summary>
    public static void Write(string path, string text)
    {
        var partial = $"{path}.{Guid.NewGuid():N}.partial";
        try
        {
            File.WriteAllText(partial, text);
            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
