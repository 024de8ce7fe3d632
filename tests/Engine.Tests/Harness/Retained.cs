using System.Reflection;

namespace DxNode.Engine.Tests.Harness;

/// <summary>Finds what an object keeps alive. Unlike the size of the heap, that is the same whatever runs beside it.</summary>
internal static class Retained
{
    private const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static List<T> By<T>(object root)
    {
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance) { root };
        var waiting = new Stack<object>([root]);
        while (waiting.TryPop(out var holder))
        {
            // Threads and contexts lead to the other tests.
            foreach (var part in Parts(holder).OfType<object>()
                .Where(part => part is not (ValueType and IConvertible or Pointer or MemberInfo or Thread or ExecutionContext)))
            {
                if (seen.Add(part))
                {
                    waiting.Push(part);
                }
            }
        }

        return [.. seen.OfType<T>()];
    }

    /// <summary>About how much memory that is.</summary>
    public static long Bytes(object root) => By<object>(root).Sum(part => part switch
    {
        string text => 24L + (sizeof(char) * text.Length),
        Array array => 24 + (array.LongLength * SizeOf(array.GetType().GetElementType()!)),
        ValueType => 0,
        _ => 16 + (8 * Fields(part.GetType()).Count()),
    });

    private static int SizeOf(Type type) => System.Runtime.CompilerServices.RuntimeHelpers.SizeOf(type.TypeHandle);

    private static IEnumerable<object?> Parts(object holder) => holder switch
    {
        string or nint or nuint => [],
        Array array => array.GetType().GetElementType()!.IsPrimitive ? [] : array.Cast<object?>(),
        _ => Fields(holder.GetType()).Select(field => field.GetValue(holder)),
    };

    private static IEnumerable<FieldInfo> Fields(Type? type) => type is null
        ? []
        : type.GetFields(OwnFields).Where(field => !field.FieldType.IsPrimitive).Concat(Fields(type.BaseType));
}
