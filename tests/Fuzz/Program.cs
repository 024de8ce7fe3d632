using System.Runtime.InteropServices;
using System.Text;
using DxNode.Fuzz;
using SharpFuzz;

if (args is ["list"])
{
    Console.WriteLine(string.Join('\n', Target.All.Keys));
    return 0;
}

if (args is not [var verb, var name, var path, .. var more] || !Target.All.TryGetValue(name, out var build))
{
    Console.Error.WriteLine("usage: list | seeds TARGET DIR | afl TARGET DIR | shake TARGET DIR COUNT | replay TARGET FILE");
    return 2;
}

// Instrumented code counts its branches from the first line that runs, and afl-fuzz's map is attached only later.
unsafe
{
    SharpFuzz.Common.Trace.SharedMem = (byte*)NativeMemory.AllocZeroed(1 << 16);
}

using var target = build();
switch (verb, more)
{
    case ("seeds", []):
        WriteSeeds([.. target.Seeds]);
        return 0;
    case ("afl", []):
        var watch = new Watch(target, path);
        Fuzzer.Run(stream =>
        {
            using var input = new MemoryStream();
            stream.CopyTo(input);
            Assert.IsTrue(watch.Run(input.ToArray()));
        });
        return 0;
    case ("shake", [var count]):
        var (shaken, mutator) = (new Watch(target, path), new Mutator([.. target.Seeds], Random.Shared.Next()));
        var failed = Enumerable.Range(0, int.Parse(count)).Count(_ => !shaken.Run(mutator.Next()));
        Console.WriteLine($"{name}: {failed} of {count} inputs failed");
        return Math.Sign(failed);
    case ("replay", []):
        target.Run(File.ReadAllBytes(path));
        return 0;
    default:
        Console.Error.WriteLine($"There is no way to '{verb}' with these arguments.");
        return 2;
}

void WriteSeeds(List<byte[]> seeds)
{
    var folder = Directory.CreateDirectory(Path.Combine(path, "seeds")).FullName;
    foreach (var (index, seed) in seeds.Index())
    {
        File.WriteAllBytes(Path.Combine(folder, $"{index}"), seed);
    }

    var words = seeds.SelectMany(seed => Encoding.UTF8.GetString(seed).Split([' ', '^', '\n', '"']))
        .Where(word => word.Length is > 1 and < 24 && Ascii.IsValid(word)).Distinct().ToList();

    // The awkward values stand several times, so that the words do not drown them.
    var awkward = Mutator.Awkward.SelectMany(value => new[] { value, $" {value}", $"{value} ", $" {value} ", $"^{value}^" });
    File.WriteAllLines(Path.Combine(path, "dictionary"), words.Concat(awkward).Where(word => word.Length > 0)
        .Select(word => $"\"{string.Concat(Encoding.UTF8.GetBytes(word).Select(value => $"\\x{value:x2}"))}\""));
}
