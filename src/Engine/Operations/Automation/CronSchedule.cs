using DxNode.Engine.Text;

namespace DxNode.Engine.Automation;

/// <summary>The five time fields of crontab(5), in UTC.</summary>
public sealed class CronSchedule
{
    private static readonly Field[] Fields =
    [
        new("minute", 0, 59, ""),
        new("hour", 0, 23, ""),
        new("day", 1, 31, ""),
        new("month", 1, 12, "jan feb mar apr may jun jul aug sep oct nov dec"),
        new("weekday", 0, 7, "sun mon tue wed thu fri sat"),
    ];

    private readonly ulong[] allowed;
    private readonly bool eitherDay;

    /// <exception cref="RefusalException">Names the field.</exception>
    public CronSchedule(IReadOnlyList<string> words)
    {
        allowed = [.. Fields.Zip(words, (field, word) => field.Read(word.ToLowerInvariant()))];
        allowed[4] |= allowed[4] >> 7;
        IsFrequent = words[0][0] == '*' || words[1][0] == '*';
        eitherDay = words[2][0] != '*' && words[4][0] != '*';
    }

    /// <summary>It names no time of day, so it goes on while the clock repeats itself after a step, as in cron(8).</summary>
    public bool IsFrequent { get; }

    public bool Includes(DateTime minute)
    {
        bool Has(int field, int value) => ((allowed[field] >> value) & 1) != 0;

        var (day, weekday) = (Has(2, minute.Day), Has(4, (int)minute.DayOfWeek));
        return Has(0, minute.Minute) && Has(1, minute.Hour) && Has(3, minute.Month)
            && (eitherDay ? day || weekday : day && weekday);
    }

    private sealed record Field(string Name, int Least, int Most, string Names)
    {
        public ulong Read(string word)
        {
            var bits = 0UL;
            foreach (var item in word.Split(','))
            {
                var parts = item.Split('/', 2);
                var (from, to) = parts[0].Split('-', 2) switch
                {
                    ["*"] => (Least, Most),
                    [var first, var last] => (Value(first), Value(last)),
                    var one => (Value(one[0]), parts.Length > 1 ? Most : Value(one[0])),
                };
                var step = 1;
                if (from < Least || to > Most || from > to
                    || (parts.Length > 1 && (!UserText.TryNumber(parts[1], out step) || step < 1 || step > Most)))
                {
                    throw new RefusalException(
                        $"'{UserText.Excerpt(word)}' is no {Name}: write *, or {Least} to {Most} as in 5 or 1,3 or 1-5 or */2");
                }

                for (var value = from; value <= to; value += step)
                {
                    bits |= 1UL << value;
                }
            }

            return bits;
        }

        private int Value(string text) => UserText.TryNumber(text, out var number) ? number
            : Array.IndexOf(UserText.Words(Names), text) is >= 0 and var at ? Least + at
            : -1;
    }
}
