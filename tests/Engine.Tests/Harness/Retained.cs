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
