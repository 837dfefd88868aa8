using System.Text;
using Lucene.Net.Analysis.Core;
using Lucene.Net.Tartarus.Snowball.Ext;

namespace RankEvolve;

/// <summary>The analyzer behind the paper's figures: runs of letters, digits and underscores, stemmed.</summary>
sealed class PaperWords
{
    readonly PorterStemmer stemmer = new();

    public void Read(string text, List<string> words)
    {
        text = text.ToLowerInvariant();
        var (start, position) = (0, 0);
        foreach (var rune in text.EnumerateRunes())
        {
            if (!Rune.IsLetter(rune) && !Rune.IsNumber(rune) && rune.Value != '_')
            {
                Add(text[start..position], words);
                start = position + rune.Utf16SequenceLength;
            }
            position += rune.Utf16SequenceLength;
        }
        Add(text[start..], words);
    }

    void Add(string word, List<string> words)
    {
        if (word.Length == 0 || StopAnalyzer.ENGLISH_STOP_WORDS_SET.Contains(word))
            return;
        if (word.Length > 2)
        {
            stemmer.SetCurrent(word);
            stemmer.Stem();
            word = stemmer.Current;
        }
        words.Add(word);
    }
}
