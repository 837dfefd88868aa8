using System.Text;

namespace RankEvolve.Tests.Proposers;

/// <summary>A one-layer llama in GGUF form. It reads a token for each byte, and writes letters without end.</summary>
static class NoiseModel
{
    const int Width = 32, Special = 3, Vocabulary = Special + 256, Alignment = 32;
    const int UInt32Type = 4, Int32Type = 5, FloatType = 6, StringType = 8, ArrayType = 9;

    public static byte[] Bytes()
    {
        var random = new Random(1);
        (string Name, int Rows, Func<int, float> Weight)[] tensors =
        [
            ("token_embd", Vocabulary, _ => 1),
            ("output", Vocabulary, row => row - Special is >= 'a' and <= 'z' ? 1 + random.NextSingle() / 20 : 0),
            .. "output_norm blk.0.attn_norm blk.0.ffn_norm".Split(' ').Select(name => Flat(name, 1, 1)),
            .. "attn_q attn_k attn_v attn_output ffn_gate ffn_up ffn_down".Split(' ')
                .Select(name => Flat($"blk.0.{name}", Width, 0.001f)),
        ];
        (string Key, object Value)[] metadata =
        [
            ("general.architecture", "llama"), ("llama.context_length", 32_768), ("llama.embedding_length", Width),
            ("llama.block_count", 1), ("llama.feed_forward_length", Width), ("llama.attention.head_count", 1),
            ("llama.attention.layer_norm_rms_epsilon", 1e-5f), ("tokenizer.ggml.model", "llama"),
            ("tokenizer.ggml.tokens",
                (string[])["<unk>", "<s>", "</s>", .. Enumerable.Range(0, 256).Select(value => $"<0x{value:X2}>")]),
            ("tokenizer.ggml.token_type", (int[])[2, 3, 3, .. Enumerable.Repeat(6, 256)]),
        ];

        using var stream = new MemoryStream();
        using var file = new BinaryWriter(stream);
        file.Write("GGUF"u8);
        Write(file, 3, (long)tensors.Length, (long)metadata.Length);
        foreach (var (key, value) in metadata)
        {
            Write(file, value switch
            {
                string[] all => [key, ArrayType, StringType, (long)all.Length, .. all],
                int[] all => [key, ArrayType, Int32Type, (long)all.Length, .. all],
                _ => [key, value is string ? StringType : value is float ? FloatType : UInt32Type, value],
            });
        }
        var offset = 0L;
        foreach (var (name, rows, _) in tensors)
        {
            object[] shape = rows == 1 ? [1, (long)Width] : [2, (long)Width, (long)rows];
            Write(file, [$"{name}.weight", .. shape, 0, offset]);
            offset += rows * Width * sizeof(float);
        }
        file.Write(new byte[-stream.Length & (Alignment - 1)]);
        foreach (var (_, rows, weight) in tensors)
            Write(file, [.. Enumerable.Range(0, rows * Width).Select(at => weight(at / Width))]);
        return stream.ToArray();

        static (string, int, Func<int, float>) Flat(string name, int rows, float weight) => (name, rows, _ => weight);
    }

    static void Write(BinaryWriter file, params object[] values)
    {
        foreach (var value in values)
        {
            file.Write(value switch
            {
                string text => [.. BitConverter.GetBytes((long)text.Length), .. Encoding.ASCII.GetBytes(text)],
                int number => BitConverter.GetBytes(number),
                long number => BitConverter.GetBytes(number),
                _ => BitConverter.GetBytes((float)value),
            });
        }
    }
}
